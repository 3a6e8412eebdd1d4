models:
  - name: course_discounts
    description: >-
      The recommended discounts, which follow what a course saves and not a rider's own claims. One
      row a course and year since it.
    data_tests:
      - unique_key:
          arguments:
            columns: [course, years_since_course]
      - finite_numbers
    columns:
      - name: course
        data_type: varchar
        description: '{{ doc("course") }}'
      - name: years_since_course
        data_type: integer
        description: 0 is the course's own year.
      - name: discount
        data_type: double
        description: >-
          Its share of the overall discount, by its saving. Over `rider_years` these average to that
          discount.
      - name: saving
        data_type: double
        description: The fall in new claims, from the claims model. NULL if it has no such effect.
      - name: credibility
        data_type: double
        description: The weight of that saving against the mean of all, from 0 to 1.
      - name: rider_years
        data_type: integer
        description: The riders whom it applies to.
      - name: overall_discount
        data_type: double
        description: The scenario's.
      - name: scenario
        data_type: varchar
        description: '{{ doc("scenario") }}'
