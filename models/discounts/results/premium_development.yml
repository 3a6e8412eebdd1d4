models:
  - name: premium_development
    description: The factors that take each year to its ultimate claims and losses. One row a year.
    data_tests:
      - unique_key:
          arguments:
            columns: [year]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: A year of `core.policy_years`.
      - name: claim_development
        data_type: double
        description: The factor for its claim count.
      - name: loss_development
        data_type: double
        description: The factor for its incurred losses.
      - name: source
        data_type: varchar
        description: >-
          `given` if a setting gives either, `loss_run`, or `none` where the year is taken as
          complete.
