models:
  - name: hmm_transitions
    description: The selected model's moves from one second to the next. One row a pair of states.
    data_tests:
      - unique_key:
          arguments:
            columns: [from_state, to_state]
      - finite_numbers
      - adds_up_to_one:
          arguments:
            column: probability
            by: from_state
    columns:
      - name: from_state
        data_type: integer
        description: The state in one second.
      - name: to_state
        data_type: integer
        description: The state in the next.
      - name: probability
        data_type: double
        description: The probability of `to_state`, given `from_state`.
