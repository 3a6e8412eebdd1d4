models:
  - name: loss_ratios
    description: >-
      The insurers' books. One row an insurer, year and state-line with enough premium and with
      losses of at least zero.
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
      - name: loss_ratio
        data_type: double
        description: The losses over the premiums, less those premiums whose losses are missing.
      - name: weight
        data_type: double
        description: Its share of the insurer's premiums in this table that year.
      - name: is_outlier
        data_type: boolean
        description: It is left out of risks, correlations and distributions. It keeps its weight.
