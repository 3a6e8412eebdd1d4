models:
  - name: pair_contributions
    description: >-
      The pairs of state-lines that add most to a book's variance, on the paper's correlations. One
      row an insurer, year and rank.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year, rank]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: rank
        data_type: integer
        description: Its place, from 1 for the largest.
      - name: state_a
        data_type: varchar
        description: '{{ doc("state_a") }}'
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: state_b
        data_type: varchar
        description: '{{ doc("state_b") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: contribution
        data_type: double
        description: >-
          Twice the product of the five columns that follow. The paper prints 10,000 times this.
      - name: correlation
        data_type: double
        description: Their correlation, or 0 where it is unestimated.
      - name: weight_a
        data_type: double
        description: The first state-line's share of the book.
      - name: weight_b
        data_type: double
        description: The second's.
      - name: risk_a
        data_type: double
        description: The first state-line's risk.
      - name: risk_b
        data_type: double
        description: The second's.
