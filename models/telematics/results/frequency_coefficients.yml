models:
  - name: frequency_coefficients
    description: >-
      The five Poisson regressions on all devices. One row a model and term. `audit.skipped` lists
      the terms that are left out.
    data_tests:
      - unique_key:
          arguments:
            columns: [model, term]
      - finite_numbers
    columns:
      - name: model
        data_type: integer
        description: '{{ doc("frequency_model") }}'
      - name: term
        data_type: varchar
        description: >-
          `intercept`, a share such as `band_1`, or a level such as `state_2` or `state_class_3`.
      - name: estimate
        data_type: double
        description: The effect on the logarithm of accidents a second. Shares run from 0 to 1.
      - name: std_error
        data_type: double
        description: The Poisson model's own standard error.
      - name: ci_low
        data_type: double
        description: The lower end of the normal interval with that error, at 95% by default.
      - name: ci_high
        data_type: double
        description: Its upper end.
      - name: p_value
        data_type: double
        description: Two-sided, for a coefficient of zero, with that error.
      - name: clustered_std_error
        data_type: double
        description: >-
          The error that allows for dependence within a device. It needs many devices, and is NULL
          for one.
      - name: is_reference
        data_type: boolean
        description: The level with which the others are compared. Its estimate is zero.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
