models:
  - name: tail_contributions
    description: Where the latest year's tail comes from. One row an insurer and state-line.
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
      - &weight
        name: weight
        data_type: double
        description: Its share of the book's premium in lines that have a risk.
      - &loss_ratio_in_tail
        name: loss_ratio_in_tail
        data_type: double
        description: Its own mean loss ratio in the years of the book's tail.
      - &tail_share
        name: tail_share
        data_type: double
        description: Its share of the book's `tail_mean`. A book's shares sum to 1.
      - &distribution
        name: distribution
        data_type: varchar
        description: >-
          The family of its positive loss ratios, as `scipy.stats` names it: `gamma` or `lognorm`.
      - &shape
        name: shape
        data_type: double
        description: That distribution's shape parameter.
      - &scale
        name: scale
        data_type: double
        description: Its scale parameter.
      - &zero_share
        name: zero_share
        data_type: double
        description: The chance of a loss ratio of zero.
      - &is_fallback
        name: is_fallback
        data_type: boolean
        description: It has too few loss ratios, so its distribution is the whole line's.

  - name: schedule_p_tail_contributions
    description: >-
      On Schedule P. Where the latest year's tail comes from. One row an insurer and line.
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
      - *weight
      - *loss_ratio_in_tail
      - *tail_share
      - *distribution
      - *shape
      - *scale
      - *zero_share
      - *is_fallback
