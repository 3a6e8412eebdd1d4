models:
  - name: actual_versus_expected
    description: >-
      What emerged on the latest diagonal, beside what each method expected at the valuation before.
      One row an insurer, line, valuation, method, measure and origin.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, measure, origin_date]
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
        description: The date of the latest diagonal, which is the estimate's.
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: measure
        data_type: varchar
        description: >-
          `paid` or `incurred`.
      - name: origin_date
        data_type: date
        description: '{{ doc("origin_date") }}'
      - name: prior_valuation_date
        data_type: date
        description: The date at which the expectation stood.
      - name: actual
        data_type: double
        description: The change in the measure between the two dates, in dollars.
      - name: expected
        data_type: double
        description: The change that was expected, in dollars. NULL if the measure gives no pattern.
      - name: difference
        data_type: double
        description: Actual less expected, in dollars. It is positive if losses ran higher.
