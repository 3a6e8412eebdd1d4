models:
  - name: best_mix
    description: >-
      The latest year's mix of business with the least risk, within the limits. One row an insurer
      and state-line that it may hold.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, state, line]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - &year
        name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - &weight_before
        name: weight_before
        data_type: double
        description: Its share of the book's premium now. Zero for one that may be entered.
      - &weight_after
        name: weight_after
        data_type: double
        description: Its share in the best mix.
      - &premium_change
        name: premium_change
        data_type: double
        description: The move in dollars, with the book's premium held fixed.
      - &min_share
        name: min_share
        data_type: double
        description: The least share that the limits allow.
      - &max_share
        name: max_share
        data_type: double
        description: The greatest.
      - &expected_margin
        name: expected_margin
        data_type: double
        description: One less its expected loss ratio, and less its expense ratio if one is given.
      - &risk
        name: risk
        data_type: double
        description: '{{ doc("part_risk") }}'
      - &is_fallback
        name: is_fallback
        data_type: boolean
        description: '{{ doc("is_fallback") }}'

  - name: schedule_p_best_mix
    description: >-
      On Schedule P. The latest year's mix of business with the least risk, within the limits. One
      row an insurer and line that it may hold.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - *year
      - name: line
        data_type: varchar
        description: The line of Schedule P.
      - *weight_before
      - *weight_after
      - *premium_change
      - *min_share
      - *max_share
      - *expected_margin
      - *risk
      - *is_fallback
