models:
  - name: frequency_scores
    description: >-
      How each regression predicts the legs of devices that it has not seen. One row a model.
      Cutting trips at accidents flatters every model, so compare classes in `running_class_scores`.
    data_tests:
      - unique_key:
          arguments:
            columns: [model]
      - finite_numbers
    columns:
      - name: model
        data_type: integer
        description: '{{ doc("frequency_model") }}'
      - name: adds
        data_type: varchar
        description: What the model adds to the shares of behaviours.
      - name: legs
        data_type: bigint
        description: Legs that were scored.
      - name: devices
        data_type: integer
        description: Their devices.
      - name: accidents
        data_type: bigint
        description: Their accidents.
      - name: mean_deviance
        data_type: double
        description: The Poisson deviance of a leg. Lower is better.
      - name: mean_deviance_difference
        data_type: double
        description: >-
          `mean_deviance` less that of model 5.
      - name: mean_deviance_difference_std_error
        data_type: double
        description: The standard error of that difference, with devices as the independent units.
      - name: device_squared_error
        data_type: double
        description: >-
          The mean square of a device's accidents less its predicted ones. Lower is better.
      - name: device_squared_error_difference
        data_type: double
        description: >-
          `device_squared_error` less that of model 5.
      - name: device_squared_error_difference_std_error
        data_type: double
        description: The standard error of that difference, with devices as the independent units.
      - name: gini
        data_type: double
        description: >-
          How well predicted rates rank accidents above other seconds, from -1 to 1. Higher is
          better.
      - name: gini_difference
        data_type: double
        description: >-
          `gini` less that of model 5.
      - name: gini_difference_std_error
        data_type: double
        description: The standard error of that difference, with devices as the independent units.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
