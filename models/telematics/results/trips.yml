models:
  - name: trips
    description: Trips cut from the readings. One row a trip.
    data_tests:
      - unique_key:
          arguments:
            columns: [trip_id]
      - finite_numbers
    columns:
      - name: trip_id
        data_type: varchar
        description: '{{ doc("trip_id") }}'
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: started_at
        data_type: timestamp
        description: The first moving second. In UTC if the input had offsets or epoch times.
      - name: seconds
        data_type: integer
        description: From the first moving second to the last, both included.
      - name: miles
        data_type: double
        description: The distance, from the speeds.
      - name: hard_brakes
        data_type: integer
        description: '{{ doc("hard_brakes") }}'
      - name: big_turns
        data_type: integer
        description: '{{ doc("big_turns") }}'
      - name: interpolated_seconds
        data_type: integer
        description: Seconds that had no usable reading.
