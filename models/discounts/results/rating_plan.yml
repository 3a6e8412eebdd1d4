models:
  - name: rating_plan
    description: The base rate, and all else that a price needs but the relativities. One row.
    data_tests:
      - unique_key:
          arguments:
            columns: [year]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: The year that is priced.
      - name: base_rate
        data_type: double
        description: The pure premium for one exposure at the base levels, with no history.
      - name: base_rate_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: base_rate_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: base_frequency
        data_type: double
        description: Its claims, both new and carried over.
      - name: base_frequency_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: base_frequency_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: base_severity
        data_type: double
        description: Its dollars for each claim, with the load for large losses.
      - name: base_severity_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: base_severity_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: frequency_trend
        data_type: double
        description: The yearly change in frequency, as a share.
      - name: frequency_trend_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: frequency_trend_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: severity_trend
        data_type: double
        description: The yearly change in severity.
      - name: severity_trend_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: severity_trend_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: carry_over
        data_type: double
        description: The chance that a claim is carried into the next year.
      - name: frequency_credibility_constant
        data_type: double
        description: >-
          The expected claims at which a policy's own count gets half of the weight. NULL if
          policies differ only by chance.
      - name: severity_credibility_constant
        data_type: double
        description: The claims at which its own amounts get half of the weight. NULL likewise.
      - name: severity_elasticity
        data_type: double
        description: >-
          The power of a policy's risk factor that multiplies its severity. Below 0, those who
          claim often claim less each time.
      - name: severity_elasticity_std_error
        data_type: double
        description: Its error. NULL if it is not estimated, and so is 0.
      - name: large_loss_cap
        data_type: double
        description: >-
          The cap on one claim in `year`. Unless it is given, it moves with a policy's expected
          severity.
      - name: large_loss_load
        data_type: double
        description: All losses over the capped ones.
      - name: claim_expense_ratio
        data_type: double
        description: The setting.
      - name: fixed_expense
        data_type: double
        description: The setting.
      - name: variable_expense_ratio
        data_type: double
        description: The setting.
      - name: profit_margin
        data_type: double
        description: The setting.
