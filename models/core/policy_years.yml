models:
  - name: policy_years
    description: >-
      The cleaned claims panel, from the input `policy_years`, or else from `policies` and
      `claims`. One row a policy and year.
    data_tests:
      - unique_key:
          arguments:
            columns: [policy_id, year]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: policy_years
            has_other_sources: true
    columns:
      - name: policy_id
        data_type: varchar
        description: '{{ doc("policy_id") }}'
      - name: year
        data_type: integer
        description: The policy year, or the calendar year in which `policies` earned it.
      - name: claim_count
        data_type: integer
        description: Its claims. They are NULL only where `policies` comes without a loss run.
      - name: exposure
        data_type: double
        description: Above 0. It is 1 where the input has no such column.
      - name: incurred_loss
        data_type: double
        description: In dollars.
      - name: base_frequency
        data_type: double
        description: The expected new claims for each exposure, if they are given.
      - name: course
        data_type: varchar
        description: >-
          `basic` or `advanced`, as this row gives it.
      - name: course_year
        data_type: integer
        description: The year of that course.
      - name: ratings_id
        data_type: integer
        description: Its `rating_*` values, in `core.policy_ratings`.
      - name: earned_premium
        data_type: double
        description: In dollars, as given, or earned from the written premium of `policies`.
