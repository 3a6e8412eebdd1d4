models:
  - name: course_effectiveness
    description: >-
      What each course does in its own year and the next two. One row a course, measure and method.
    data_tests:
      - unique_key:
          arguments:
            columns: [course, measure, method]
      - finite_numbers
    columns:
      - name: course
        data_type: varchar
        description: '{{ doc("course") }}'
      - name: measure
        data_type: varchar
        description: '{{ doc("course_measure") }}'
      - name: method
        data_type: varchar
        description: >-
          `matched` for basic riders against the untrained. `pooled` for advanced riders' change
          against that of the untrained. `rider_mean` is the paper's, which is far above 0 even for
          a useless course.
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
      - name: matched_share
        data_type: double
        description: >-
          The share of the trained exposure in those years that found a match, and for `pooled` also
          has a matched year before the course.
