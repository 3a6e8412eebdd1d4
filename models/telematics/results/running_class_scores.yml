models:
  - name: running_class_scores
    description: >-
      How `running_class_rates` predicts devices that it has not seen. One row a clustering.
    data_tests:
      - unique_key:
          arguments:
            columns: [clustering]
      - finite_numbers
    columns:
      - name: clustering
        data_type: varchar
        description: '{{ doc("clustering") }}'
      - name: devices
        data_type: integer
        description: Devices that were scored.
      - name: accidents
        data_type: bigint
        description: Their accidents, in the seconds that count.
      - name: deviance_less_flat
        data_type: double
        description: The total Poisson deviance, less that of one rate for all. Lower is better.
      - name: deviance_less_flat_std_error
        data_type: double
        description: Its standard error, with devices as the independent units.
      - name: deviance_less_other
        data_type: double
        description: The total deviance, less that of the other clustering.
      - name: deviance_less_other_std_error
        data_type: double
        description: Its standard error.
