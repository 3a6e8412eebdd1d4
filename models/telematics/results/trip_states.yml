models:
  - name: trip_states
    description: How each real trip was driven. One row a trip and a state that occurs in it.
    data_tests:
      - unique_key:
          arguments:
            columns: [trip_id, state]
    columns:
      - name: trip_id
        data_type: varchar
        description: '{{ doc("trip_id") }}'
      - name: state
        data_type: integer
        description: '{{ doc("state") }}'
      - name: seconds
        data_type: integer
        description: Seconds in the state, less those near an accident.
      - name: band_1_seconds
        data_type: integer
        description: '{{ doc("band_1_seconds") }}'
      - name: band_2_seconds
        data_type: integer
        description: '{{ doc("band_2_seconds") }}'
      - name: band_3_seconds
        data_type: integer
        description: '{{ doc("band_3_seconds") }}'
      - name: hard_brakes
        data_type: integer
        description: '{{ doc("hard_brakes") }}'
      - name: big_turns
        data_type: integer
        description: '{{ doc("big_turns") }}'
      - name: long_drive_seconds
        data_type: integer
        description: '{{ doc("long_drive_seconds") }}'
