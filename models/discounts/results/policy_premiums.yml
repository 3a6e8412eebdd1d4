models:
  - name: policy_premiums
    description: Next year's price, for a full year at the last year's ratings. One row a policy.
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
        description: The year that is priced, which is the one after the book's last.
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
      - name: current_premium
        data_type: double
        description: Its last year's earned premium, scaled to `exposure`. NULL unless above 0.
      - name: rate_change
        data_type: double
        description: The indicated premium over the current one, less 1.
      - name: exposure
        data_type: double
        description: It is 1, or the last year's if that was more, as a fleet's is.
      - name: is_current
        data_type: boolean
        description: >-
          Whether it was seen in the book's last year. Only such policies count in totals.
      - name: manual_frequency
        data_type: double
        description: The claims for each exposure that its ratings alone give.
      - name: credibility
        data_type: double
        description: The weight of its own claim count in `risk_factor`, from 0 to 1.
      - name: risk_factor
        data_type: double
        description: Its lasting multiple of the manual frequency.
      - name: frequency_modifier
        data_type: double
        description: That, with the claims that its last year carries into this one.
      - name: severity_modifier
        data_type: double
        description: The multiple that its risk factor and capped amounts give its severity.
      - name: unseen_ratings
        data_type: varchar
        description: '{{ doc("premium_unseen") }}'
