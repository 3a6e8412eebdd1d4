models:
  - name: loss_hmm_behaviors
    description: >-
      The selected three-layer model's behaviours. One row a risk class, previous symbol and symbol.
    data_tests:
      - unique_key:
          arguments:
            columns: [risk_class, previous_symbol, symbol]
      - finite_numbers
    columns:
      - name: risk_class
        data_type: integer
        description: '{{ doc("risk_class") }}'
      - name: previous_symbol
        data_type: integer
        description: The last second's symbol, or -1 in a trip's first second.
      - name: symbol
        data_type: integer
        description: '{{ doc("symbol") }}'
      - name: probability
        data_type: double
        description: Of the symbol. After one that nothing ever followed, all are alike.
