models:
  - name: device_accidents
    description: >-
      Each device's own record, with no model. One row a device with a trip, if accidents are given.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: miles
        data_type: double
        description: Of its trips.
      - name: accidents
        data_type: integer
        description: Those that match a trip, and those that have only a date.
      - name: date_only_accidents
        data_type: integer
        description: Those of them that have only a date, and so inform no fitted rate.
      - name: accidents_without_amount
        data_type: integer
        description: Those of them whose cost is not known.
      - name: loss_amount
        data_type: double
        description: The sum of the known costs, in dollars. NULL if it has accidents, and none is known.
