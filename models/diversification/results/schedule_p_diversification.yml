models:
  - name: schedule_p_diversification
    description: >-
      The same measure on Schedule P, with lines as the parts and incurred losses at lag 0. One row
      an insurer and accident year.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: insurer_name
        data_type: varchar
        description: '{{ doc("market_insurer_name") }}'
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: earned_premium
        data_type: double
        description: The premiums of the lines that count, in dollars.
      - name: lines
        data_type: integer
        description: The number of those lines.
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
      - name: effective_lines
        data_type: double
        description: The ratio squared.
      - name: hhi_line
        data_type: double
        description: '{{ doc("hhi_line") }}'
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
