models:
  - name: unmatched_claims
    description: >-
      One row for each claim that no term of the input `policies` covers. Such claims count in the
      triangles, but not in `core.policy_years`. It is empty without that input.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, claim_id, accident_date]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: claim_id
        data_type: varchar
        description: The claim, as the loss run names it.
      - name: accident_date
        data_type: date
        description: The day of the accident.
      - name: policy_id
        data_type: varchar
        description: The policy that the loss run last named for it.
      - name: reason
        data_type: varchar
        description: >-
          `no_policy_id`, `unknown_policy`, `outside_term` or `after_cancellation`.
      - name: paid_loss
        data_type: double
        description: Its payments less its recoveries, in dollars.
      - name: incurred_loss
        data_type: double
        description: Its paid loss plus its reserve, in dollars.
