models:
  - name: scored_policies
    description: >-
      The terms that `lossmart score` last priced. It is empty after a build that fits the plan
      anew. One row a policy, line and effective date.
    data_tests:
      - unique_key:
          arguments:
            columns: [policy_id, line, effective_date]
      - finite_numbers
    columns:
      - name: policy_id
        data_type: varchar
        description: '{{ doc("policy_id") }}'
      - name: line
        data_type: varchar
        description: As the input gives it, or `All`.
      - name: effective_date
        data_type: date
        description: The term's first day.
      - name: exposure
        data_type: double
        description: The whole term, in years.
      - name: expected_claims
        data_type: double
        description: '{{ doc("premium_claims") }}'
      - name: expected_severity
        data_type: double
        description: '{{ doc("premium_severity") }}'
      - name: pure_premium
        data_type: double
        description: '{{ doc("premium_pure") }}'
      - name: experience_modifier
        data_type: double
        description: '{{ doc("premium_modifier") }}'
      - name: indicated_premium
        data_type: double
        description: '{{ doc("premium_indicated") }}'
      - name: written_premium
        data_type: double
        description: As the input gives it.
      - name: is_renewal
        data_type: boolean
        description: Whether `policy_premiums` has the policy, so that its experience counts.
      - name: unseen_ratings
        data_type: varchar
        description: '{{ doc("premium_unseen") }}'
