models:
  - name: policy_forecasts
    description: >-
      Next year's claims, for a full year at the last year's ratings. One row a policy.
    data_tests:
      - unique_key:
          arguments:
            columns: [policy_id]
      - finite_numbers
    columns:
      - name: policy_id
        data_type: varchar
        description: '{{ doc("policy_id") }}'
      - name: year
        data_type: integer
        description: The last year seen. The forecast is for the one after.
      - name: risk_factor
        data_type: double
        description: >-
          The policy's mean multiple of its frequency, given its claims. It is 1 on average.
      - name: expected_claims
        data_type: double
        description: Those carried over, and the new ones.
      - name: variance
        data_type: double
        description: Of next year's claims.
      - name: frequency
        data_type: double
        description: Next year's new claims at a risk factor of 1, with any effect of a course.
      - name: exposure
        data_type: double
        description: Of the forecast. It is 1, or the last year's if that was more, as a fleet's is.
      - name: claim_count
        data_type: integer
        description: The last year's claims.
      - name: lacks_course_effect
        data_type: boolean
        description: >-
          Whether the fit has no effect for next year's time since the course, so that none is
          applied.
