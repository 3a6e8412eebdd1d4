models:
  - name: risk_contributions
    description: >-
      Where a book's risk comes from, on the shrunk correlations. One row an insurer, year and
      state-line.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year, state, line]
      - finite_numbers
      - adds_up_to_one:
          arguments: {column: euler_share, by: '(insurer_id, year)', may_be_negative: true}
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: weight
        data_type: double
        description: Its share of the book's premium in lines that have a risk.
      - name: risk
        data_type: double
        description: '{{ doc("part_risk") }}'
      - name: correlation_with_book
        data_type: double
        description: Its correlation with the whole book's loss ratio.
      - name: euler_share
        data_type: double
        description: >-
          Its share of `portfolio_risk_shrunk`. A book's shares sum to 1, and a hedge's is negative.
