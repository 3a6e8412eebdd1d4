models:
  - name: reserve_percentiles
    description: >-
      The distribution of each total, for the methods that give one. One row an insurer, line,
      valuation, method and percentile. Percentiles do not add up over lines.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, percentile]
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
      - name: percentile
        data_type: integer
        description: From 1 to 99.
      - name: unpaid
        data_type: double
        description: The unpaid losses at that percentile, in dollars. NULL if payments are unknown.
      - name: ultimate
        data_type: double
        description: The ultimate losses at that percentile, in dollars.
