models:
  - name: trip_seconds
    description: What each second showed, and its decoded state. One row a trip and second.
    data_tests:
      - unique_key:
          arguments:
            columns: [trip_id, second]
      - finite_numbers
    columns:
      - name: trip_id
        data_type: varchar
        description: '{{ doc("trip_id") }}'
      - name: second
        data_type: integer
        description: Seconds since the start of the trip, from 0.
      - name: speed_mph
        data_type: double
        description: The mean of the second's readings, or the interpolated speed.
      - name: symbol
        data_type: integer
        description: '{{ doc("symbol") }}'
      - name: state
        data_type: integer
        description: '{{ doc("state") }}'
      - name: is_interpolated
        data_type: boolean
        description: The second had no usable reading.
      - name: is_near_accident
        data_type: boolean
        description: The second belongs to a real accident, and counts in no class or regression.
