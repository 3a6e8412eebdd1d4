models:
  - name: law_hypotheses
    description: >-
      The paper's three hypotheses. One row an outcome and hypothesis. A term rises if it is
      positive and the bootstrap rejects zero. A condition that cannot be tested is NULL.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, hypothesis]
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: hypothesis
        data_type: integer
        description: 1, 2 or 3.
      - name: statement
        data_type: varchar
        description: What it claims.
      - name: first_condition
        data_type: boolean
        description: >-
          For 1, `law` rises in `baseline`. For 2, both forms' effects have one sign in `by_form`.
          For 3, stock companies' `law_0` or `law_1` rises in `timing_by_form`.
      - name: second_condition
        data_type: boolean
        description: >-
          For 1, a term of `timing` rises. For 2, each form's effect rises at some time in
          `timing_by_form`. For 3, what mutuals add rises from that time to a later one.
      - name: verdict
        data_type: varchar
        description: >-
          `supported` if both hold, `not supported` if one fails, else `not testable`.
