models:
  - name: device_class_hours
    description: >-
      Each device's time in the risk classes, from behaviour alone. One row a device and risk class.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, risk_class]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: risk_class
        data_type: integer
        description: '{{ doc("risk_class") }}'
      - name: hours
        data_type: double
        description: Expected, over its whole trips.
