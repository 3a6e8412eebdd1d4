models:
  - name: device_rates
    description: >-
      Each device's price, from its seconds in each class. One row a device with a trip. Read
      `relativity` beside `running_relativity`, since cutting trips at accidents biases the first.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: trips
        data_type: integer
        description: Its real trips.
      - name: seconds
        data_type: bigint
        description: Their seconds.
      - name: miles
        data_type: double
        description: Their miles.
      - name: accidents
        data_type: integer
        description: >-
          Its real accidents that match a trip or have only a date. NULL if accidents are simulated.
      - name: expected_accidents
        data_type: double
        description: Its seconds in each class times the weighted rate of the class.
      - name: simple_expected_accidents
        data_type: double
        description: The same with the simple rates.
      - name: rate_per_million_seconds
        data_type: double
        description: Its expected accidents over its seconds.
      - name: relativity
        data_type: double
        description: That rate over the fleet's.
      - name: fold
        data_type: integer
        description: '{{ doc("fold") }}'
      - name: out_of_fold_expected_accidents
        data_type: double
        description: >-
          Its expected accidents at rates fitted without its fold. NULL if nothing could be scored.
      - name: out_of_fold_relativity
        data_type: double
        description: The relativity at those rates.
      - name: running_relativity
        data_type: double
        description: >-
          Its relativity at the hidden-state rates of `running_class_rates`, which the cutting of
          trips at accidents does not bias. NULL if accidents are simulated.
      - name: out_of_fold_running_relativity
        data_type: double
        description: The same at rates found without its fold.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
