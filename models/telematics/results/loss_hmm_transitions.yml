models:
  - name: loss_hmm_transitions
    description: The selected three-layer model's moves. One row a pair of risk classes.
    data_tests:
      - unique_key:
          arguments:
            columns: [from_class, to_class]
      - finite_numbers
    columns:
      - name: from_class
        data_type: integer
        description: The risk class in one second.
      - name: to_class
        data_type: integer
        description: That in the next.
      - name: probability
        data_type: double
        description: Of the move.
