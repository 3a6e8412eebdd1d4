models:
  - name: class_selection
    description: >-
      How well each number of classes predicts. One row a clustering and number of classes.
    data_tests:
      - unique_key:
          arguments:
            columns: [clustering, classes]
      - finite_numbers
    columns:
      - name: clustering
        data_type: varchar
        description: '{{ doc("clustering") }}'
      - name: classes
        data_type: integer
        description: The number of classes.
      - name: mean_deviance
        data_type: double
        description: >-
          The out-of-fold Poisson deviance of model 1 or 2. NULL if nothing could be scored.
      - name: is_selected
        data_type: boolean
        description: It has the lowest deviance, or else the fewest classes.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
