models:
  - name: device_periods
    description: The cleaned miles and claims. One row a device and period.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, period_start]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: device_periods
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: period_start
        data_type: date
        description: The period's first day.
      - name: miles
        data_type: double
        description: All the miles driven in it, sampled or not. Above 0.
      - name: claim_count
        data_type: integer
        description: The claims that arose in it.
      - name: incurred_loss
        data_type: double
        description: Their cost in dollars, if known.
