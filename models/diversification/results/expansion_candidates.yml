models:
  - name: expansion_candidates
    description: >-
      The moves of premium that raise the latest year's shrunk ratio most. One row an insurer and
      rank. The ratio ignores profit, and can rise with the risk, so read `risk_after` too.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, rank]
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
        description: Its place, from 1 for the highest ratio after the move.
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: share
        data_type: double
        description: The share of premium that moves here, taken from all state-lines in proportion.
      - name: ratio_before
        data_type: double
        description: The insurer's `diversification_ratio_shrunk`.
      - name: ratio_after
        data_type: double
        description: That ratio after the move.
      - name: risk_before
        data_type: double
        description: The insurer's `portfolio_risk_shrunk`.
      - name: risk_after
        data_type: double
        description: That risk after the move.
      - name: weight_before
        data_type: double
        description: The state-line's share of the book now. Zero for a new one.
      - name: state_line_risk
        data_type: double
        description: '{{ doc("part_risk") }}'
      - name: is_fallback
        data_type: boolean
        description: '{{ doc("is_fallback") }}'
