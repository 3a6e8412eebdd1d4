models:
  - name: loss_hmm_losses
    description: >-
      The selected three-layer model's losses. One row a risk class and symbol. A cell with no data
      has its class's values.
    data_tests:
      - unique_key:
          arguments:
            columns: [risk_class, symbol]
      - finite_numbers
    columns:
      - name: risk_class
        data_type: integer
        description: '{{ doc("risk_class") }}'
      - name: symbol
        data_type: integer
        description: '{{ doc("symbol") }}'
      - name: loss_probability
        data_type: double
        description: Of a loss in one second.
      - name: shape
        data_type: double
        description: Of its gamma distribution.
      - name: scale
        data_type: double
        description: That distribution's scale, in dollars.
      - name: mean_severity
        data_type: double
        description: Shape times scale.
      - name: seconds
        data_type: double
        description: The cell's expected seconds in the fit.
      - name: accidents
        data_type: double
        description: Its expected count of losses in the fit.
