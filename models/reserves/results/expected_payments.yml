models:
  - name: expected_payments
    description: >-
      When each estimate's unpaid losses should be paid, by the paid pattern and without
      discounting. One row an insurer, line, valuation, method and future year.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, future_year]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: valuation_date
        data_type: date
        description: '{{ doc("valuation_date") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: future_year
        data_type: integer
        description: 1 for the 12 months after the valuation, and so on.
      - name: year_end
        data_type: date
        description: The last day of those 12 months.
      - name: payments
        data_type: double
        description: The payments expected in them, in dollars.
