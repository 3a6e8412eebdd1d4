models:
  - name: state_lines
    description: >-
      The state pages, summed into insurers and 23 lines. One row an insurer, year, state and line.
      An amount is NULL if all of its rows lack it.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year, state, line]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: direct_premiums_written
        data_type: double
        description: '{{ doc("direct_premiums_written") }}'
      - name: direct_losses_incurred
        data_type: double
        description: '{{ doc("direct_losses_incurred") }}'
      - name: premiums_without_losses
        data_type: double
        description: The part of those premiums from rows whose losses are missing.
