models:
  - name: course_duration
    description: >-
      Effectiveness by years since the course, matched or pooled. One row a course, measure and
      year.
    data_tests:
      - unique_key:
          arguments:
            columns: [course, measure, years_since_course]
      - finite_numbers
    columns:
      - name: course
        data_type: varchar
        description: '{{ doc("course") }}'
      - name: measure
        data_type: varchar
        description: '{{ doc("course_measure") }}'
      - name: years_since_course
        data_type: integer
        description: 0 is the course's own year. `max_years_since_course` includes all later ones.
      - name: effectiveness
        data_type: double
        description: '{{ doc("course_effectiveness") }}'
      - name: estimate
        data_type: double
        description: '{{ doc("course_estimate") }}'
      - name: ci_low
        data_type: double
        description: '{{ doc("course_ci_low") }}'
      - name: ci_high
        data_type: double
        description: The upper end.
      - name: riders
        data_type: integer
        description: '{{ doc("course_riders") }}'
      - name: estimate_through
        data_type: double
        description: The estimate over years 0 to this one.
      - name: estimate_after
        data_type: double
        description: The estimate over all later years.
      - name: p_value_lower_after
        data_type: double
        description: >-
          One-sided, from the bootstrap. A small one says that the effect is lower after this year.
