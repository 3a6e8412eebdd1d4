models:
  - name: policy_scorecard_lift
    description: >-
      The same predictions, from the lowest rates to the highest. One row a measure, model and decile.
    data_tests:
      - unique_key:
          arguments:
            columns: [measure, model, decile]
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
      - name: decile
        data_type: integer
        description: '{{ doc("scorecard_decile") }}'
      - name: exposure
        data_type: double
        description: '{{ doc("scorecard_exposure") }}'
      - name: expected_rate
        data_type: double
        description: '{{ doc("scorecard_expected_rate") }}'
      - name: actual_rate
        data_type: double
        description: '{{ doc("scorecard_actual_rate") }}'
      - name: std_error
        data_type: double
        description: '{{ doc("scorecard_std_error") }}'
