models:
  - name: inar_parameters
    description: The INAR model. One row a parameter.
    data_tests:
      - unique_key:
          arguments:
            columns: [parameter]
      - finite_numbers
    columns:
      - name: parameter
        data_type: varchar
        description: >-
          `base_frequency`, `carry_over`, `shape`, or an effect on the log frequency: a slope such
          as `rating_age`, a level such as `rating_use=commute`, or `course=basic,years_since=0`.
      - name: estimate
        data_type: double
        description: >-
          The base frequency is of new claims, at the reference levels and with every number at 0.
          It is NULL if rows give their own, and the shape if it is infinite.
      - name: std_error
        data_type: double
        description: From the observed information. NULL unless estimated.
      - name: ci_low
        data_type: double
        description: The lower end of the interval, at 95% by default, from the log or the log odds.
      - name: ci_high
        data_type: double
        description: The upper end.
      - name: source
        data_type: varchar
        description: >-
          `estimated`, `given`, or `boundary` for no carry-over or an infinite shape.
