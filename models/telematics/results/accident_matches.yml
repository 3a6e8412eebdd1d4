models:
  - name: accident_matches
    description: Where each real accident fell. One row an accident, matched or not.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, occurred_at]
      - finite_numbers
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
      - name: trip_id
        data_type: varchar
        description: Its trip, or NULL if it matches none.
      - name: second
        data_type: integer
        description: Its second of the trip. An accident just after the trip's end gets the last.
      - name: assigned_second
        data_type: integer
        description: The last counted second before it, which bears it in the regressions.
      - name: unmatched_reason
        data_type: varchar
        description: >-
          `device_without_readings`, `outside_any_trip`, `trip_too_short`, or `date_only`, which
          still counts for its device. NULL for a match.
