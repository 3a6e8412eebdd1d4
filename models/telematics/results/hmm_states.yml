models:
  - name: hmm_states
    description: The states of the selected model. One row a state.
    data_tests:
      - unique_key:
          arguments:
            columns: [state]
      - finite_numbers
      - adds_up_to_one:
          arguments:
            column: initial_probability
    columns:
      - name: state
        data_type: integer
        description: '{{ doc("state") }}'
      - name: initial_probability
        data_type: double
        description: The probability that a sequence starts in it.
      - name: seconds
        data_type: bigint
        description: Seconds that decode to it.
      - name: mean_speed_mph
        data_type: double
        description: Their mean speed. NULL if there are none.
      - name: mean_stay_seconds
        data_type: double
        description: The expected length of a stay. NULL if the state is never left.
      - name: hard_brake_probability
        data_type: double
        description: The probability that one of its seconds is a hard brake.
      - name: big_turn_probability
        data_type: double
        description: The same for a big turn.
      - name: long_drive_probability
        data_type: double
        description: The same for being in a long drive.
      - name: profile
        data_type: varchar
        description: The state in words.
      - name: name
        data_type: varchar
        description: A short name from what it emits, such as `highway, hard braking`.
