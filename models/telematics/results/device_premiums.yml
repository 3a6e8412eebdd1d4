models:
  - name: device_premiums
    description: Pure premiums by the three-layer model, from behaviour alone. One row a device.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: hours
        data_type: double
        description: Of its trips.
      - name: expected_loss
        data_type: double
        description: Its hours in each risk class times the class's rate, in dollars.
      - name: loss_per_hour
        data_type: double
        description: That, for each hour.
      - name: loss_per_mile
        data_type: double
        description: That, for each mile.
      - name: relativity
        data_type: double
        description: Its loss for each hour, over the fleet's.
      - name: miles
        data_type: double
        description: Of its trips.
      - name: actual_loss
        data_type: double
        description: >-
          Its losses in trips, and those with only a date. One without an amount counts as the mean.
      - name: out_of_fold_expected_loss
        data_type: double
        description: By a model that is fitted without the device's fold.
      - name: balanced_expected_loss
        data_type: double
        description: >-
          The expected loss, scaled so that the fleet's equals its actual losses. Shrinkage drops
          part of a very large claim, and this spreads it over all devices.
