models:
  - name: accidents
    description: The cleaned accidents. One row an accident.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, occurred_at]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: accidents
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: occurred_at
        data_type: timestamp
        description: '{{ doc("occurred_at") }}'
      - name: loss_amount
        data_type: double
        description: '{{ doc("loss_amount") }}'
      - name: is_date_only
        data_type: boolean
        description: Whether only its date is known. `occurred_at` is then that date's midnight.
