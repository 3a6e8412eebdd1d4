models:
  - name: hmm_emissions
    description: What each state of the selected model shows. One row a state and symbol.
    data_tests:
      - unique_key:
          arguments:
            columns: [state, symbol]
      - finite_numbers
      - adds_up_to_one:
          arguments:
            column: probability
            by: state
    columns:
      - name: state
        data_type: integer
        description: '{{ doc("state") }}'
      - name: symbol
        data_type: integer
        description: '{{ doc("symbol") }}'
      - name: probability
        data_type: double
        description: >-
          The probability of the symbol, given the state. Zero for a symbol that never occurs.
