models:
  - name: tail_risk
    description: >-
      The latest year's loss ratio in a bad year. One row an insurer. `tail_backtest` says how often
      such a figure was passed.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - &year
        name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - &premium
        name: premium
        data_type: double
        description: The book's premium, in dollars.
      - &return_period
        name: return_period
        data_type: integer
        description: The tail is the worst one of this many years.
      - &mean_loss_ratio
        name: mean_loss_ratio
        data_type: double
        description: The mean loss ratio of all simulated years.
      - &tail_loss_ratio
        name: tail_loss_ratio
        data_type: double
        description: >-
          The loss ratio that is passed once in `return_period` years: the value at risk.
      - &tail_mean
        name: tail_mean
        data_type: double
        description: >-
          The mean loss ratio of the years that pass it: the tail value at risk.

  - name: schedule_p_tail_risk
    description: >-
      On Schedule P. The latest year's loss ratio in a bad year. One row an insurer.
      `schedule_p_tail_backtest` says how often such a figure was passed.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - *year
      - *premium
      - *return_period
      - *mean_loss_ratio
      - *tail_loss_ratio
      - *tail_mean
