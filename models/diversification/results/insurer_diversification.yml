models:
  - name: insurer_diversification
    description: >-
      How diversified each insurer's book is. One row an insurer and a year whose earlier years the
      data covers.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: insurer_name
        data_type: varchar
        description: '{{ doc("market_insurer_name") }}'
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: direct_premiums_written
        data_type: double
        description: The premiums of its state-lines in `loss_ratios`, in dollars.
      - name: state_lines
        data_type: integer
        description: The number of those state-lines.
      - name: states
        data_type: integer
        description: Their states.
      - name: lines
        data_type: integer
        description: Their lines.
      - name: diversification_ratio
        data_type: double
        description: '{{ doc("diversification_ratio") }}'
      - name: diversification_ratio_shrunk
        data_type: double
        description: '{{ doc("diversification_ratio_shrunk") }}'
      - name: portfolio_risk
        data_type: double
        description: '{{ doc("portfolio_risk") }}'
      - name: portfolio_risk_shrunk
        data_type: double
        description: '{{ doc("portfolio_risk_shrunk") }}'
      - name: undiversified_risk
        data_type: double
        description: '{{ doc("undiversified_risk") }}'
      - name: effective_state_lines
        data_type: double
        description: >-
          The ratio squared: as many independent, equal parts would be as diversified.
      - name: hhi_line
        data_type: double
        description: '{{ doc("hhi_line") }}'
      - name: hhi_state
        data_type: double
        description: The same by state.
      - name: personal_share
        data_type: double
        description: The share of premium in personal auto, homeowners and farmowners.
      - name: commercial_share
        data_type: double
        description: The share in lines that are neither personal nor financial.
      - name: financial_share
        data_type: double
        description: The share in credit, fidelity, both guaranties, surety and warranty.
      - name: coverage
        data_type: double
        description: '{{ doc("coverage") }}'
      - name: fallback_share
        data_type: double
        description: '{{ doc("fallback_share") }}'
      - name: unrated_share
        data_type: double
        description: '{{ doc("unrated_share") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("ratio_reason") }}'
      - name: ci_low
        data_type: double
        description: '{{ doc("ratio_ci_low") }}'
      - name: ci_high
        data_type: double
        description: '{{ doc("ratio_ci_high") }}'
