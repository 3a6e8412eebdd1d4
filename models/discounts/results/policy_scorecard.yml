models:
  - name: policy_scorecard
    description: >-
      Predictions for policies that were held out. One row a measure and model.
    data_tests:
      - unique_key:
          arguments:
            columns: [measure, model]
      - finite_numbers
    columns:
      - name: measure
        data_type: varchar
        description: '{{ doc("scorecard_measure") }}'
      - name: model
        data_type: varchar
        description: >-
          `premium` is the recommended one. `flat` is one rate for all, `glm` a plain regression on
          the ratings, and `buhlmann_straub` that regression times a credibility modifier.
      - name: is_recommended
        data_type: boolean
        description: '{{ doc("scorecard_is_recommended") }}'
      - name: holdout
        data_type: varchar
        description: '{{ doc("scorecard_holdout") }}'
      - name: risks
        data_type: integer
        description: '{{ doc("scorecard_risks") }}'
      - name: exposure
        data_type: double
        description: '{{ doc("scorecard_exposure") }}'
      - name: actual
        data_type: double
        description: '{{ doc("scorecard_actual") }}'
      - name: expected
        data_type: double
        description: '{{ doc("scorecard_expected") }}'
      - name: balance
        data_type: double
        description: '{{ doc("scorecard_balance") }}'
      - name: balance_std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
      - name: gini
        data_type: double
        description: '{{ doc("scorecard_gini") }}'
      - name: gini_std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
      - name: gini_less_recommended
        data_type: double
        description: '{{ doc("scorecard_gini_less_recommended") }}'
      - name: gini_difference_std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
      - name: deviance
        data_type: double
        description: '{{ doc("scorecard_deviance") }}'
      - name: deviance_std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
      - name: deviance_less_recommended
        data_type: double
        description: '{{ doc("scorecard_deviance_less_recommended") }}'
      - name: deviance_difference_std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
