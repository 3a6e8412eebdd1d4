models:
  - name: positions
    description: >-
      The positions from which speeds were derived, as they were read. One row a device, time and
      position. It is empty unless the setting `store_positions` is true.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id, recorded_at, latitude, longitude]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: recorded_at
        data_type: timestamp
        description: The time of the reading.
      - name: latitude
        data_type: double
        description: In degrees north.
      - name: longitude
        data_type: double
        description: In degrees east.
