models:
  - name: recommended_components
    description: >-
      The methods that the recommended reserve blends, and their weights. One row an insurer, line,
      valuation, origin and component.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, origin_date, component]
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
      - name: origin_date
        data_type: date
        description: '{{ doc("origin_date") }}'
      - name: component
        data_type: varchar
        description: >-
          The `chain_ladder` or `cape_cod` method on `paid`, `case` or `booked` losses, or the
          `booked_reserve` itself. Patterns are weighted by credibility, so these differ from the
          standard methods.
      - name: weight
        data_type: double
        description: Its weight. An origin's weights sum to 1.
      - name: unpaid
        data_type: double
        description: '{{ doc("unpaid") }}'
      - name: ultimate
        data_type: double
        description: '{{ doc("ultimate") }}'
