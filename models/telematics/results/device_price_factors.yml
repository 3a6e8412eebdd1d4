models:
  - name: device_price_factors
    description: >-
      How each behaviour moves a device's recommended price. One row a device and behaviour.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, behavior]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: behavior
        data_type: varchar
        description: '{{ doc("priced_behavior") }}'
      - name: sampled_share
        data_type: double
        description: >-
          Its share of the device's sampled seconds. NULL if the device has no trip, or cannot
          measure it.
      - name: long_run_share
        data_type: double
        description: The estimate of the device's usual share, on which it is priced.
      - name: fleet_share
        data_type: double
        description: The behaviour's share of all the sampled seconds.
      - name: factor
        data_type: double
        description: >-
          What it multiplies the price by. A relativity is the product of these and
          `own_claims_factor`, times one constant for the fleet.
