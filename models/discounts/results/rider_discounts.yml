models:
  - name: rider_discounts
    description: >-
      Discounts in the course's year and the next two, each from the claims up to the year before.
      One row a trained rider and year in which, or just before which, they are seen.
    data_tests:
      - unique_key:
          arguments:
            columns: [policy_id, year]
      - finite_numbers
    columns:
      - name: policy_id
        data_type: varchar
        description: '{{ doc("policy_id") }}'
      - name: year
        data_type: integer
        description: The year in which the discount applies.
      - name: course
        data_type: varchar
        description: '{{ doc("course") }}'
      - name: years_since_course
        data_type: integer
        description: 0 is the course's own year.
      - name: discount
        data_type: double
        description: >-
          The fall in expected claims against the untrained long-run mean, floored at 0 and capped.
          A basic rider gets the overall discount.
      - name: discount_paper
        data_type: double
        description: >-
          The same against the year before's expected claims. It favours a rider whose claims have
          just stopped over one who never had any.
      - name: risk_factor
        data_type: double
        description: An advanced rider's, from a prior mean of one less the overall discount.
      - name: expected_claims
        data_type: double
        description: Their expected claims in a full year.
      - name: overall_discount
        data_type: double
        description: The scenario's.
      - name: scenario
        data_type: varchar
        description: The scenario that it comes from.
      - name: course_discount
        data_type: double
        description: >-
          The recommended discount, from `course_discounts`. The rider's own claims do not move it.
