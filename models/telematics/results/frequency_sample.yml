models:
  - name: frequency_sample
    description: >-
      The data of the regressions. One row a leg and state. A leg is a trip, the part of a trip up
      to or after an accident, or a simulated copy of a trip.
    data_tests:
      - unique_key:
          arguments:
            columns: [trip_id, leg, state]
    columns:
      - name: trip_id
        data_type: varchar
        description: '{{ doc("trip_id") }}'
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: leg
        data_type: integer
        description: The number of the part or of the copy, from 1.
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
      - name: accidents
        data_type: integer
        description: Accidents at the leg's end, if it ends in this state.
      - name: fold
        data_type: integer
        description: '{{ doc("fold") }}'
      - name: state_class
        data_type: integer
        description: '{{ doc("state_class") }}'
      - name: behavior_class
        data_type: integer
        description: '{{ doc("behavior_class") }}'
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
