models:
  - name: development_factors
    description: >-
      The factors behind the estimates, beside the usual averages of link ratios. One row an
      insurer, line, valuation, method and age. The last row of a pattern is its tail.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, age_months]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: valuation_date
        data_type: date
        description: '{{ doc("valuation_date") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: age_months
        data_type: integer
        description: The age at which the step starts.
      - name: next_age_months
        data_type: integer
        description: The age at which it ends. NULL for the tail.
      - name: factor
        data_type: double
        description: The factor that is used. NULL if no link gives one.
      - name: cumulative_factor
        data_type: double
        description: The factor from this age to ultimate, with the tail.
      - name: source
        data_type: varchar
        description: >-
          Where the factor is from: `average`, `bridged` over a gap, `interpolated` for a short
          diagonal, or `selected`. A tail is `fitted`, `selected`, from the `setting`, or `none`.
          Those of `recommended` are by `credibility`, a year apart, and for paid losses if known.
      - name: computed_factor
        data_type: double
        description: >-
          What the factor would be if it were not selected. Excluded links stay out of it.
      - name: is_overridden
        data_type: boolean
        description: '{{ doc("is_overridden") }}'
      - name: links
        data_type: integer
        description: The links in the averages.
      - name: links_excluded
        data_type: integer
        description: The links that `selections` leaves out.
      - name: volume_average
        data_type: double
        description: The ratios, weighted by the amount before each.
      - name: simple_average
        data_type: double
        description: Their mean.
      - name: medial_average
        data_type: double
        description: Their mean without the highest and the lowest, if there are three or more.
      - name: geometric_average
        data_type: double
        description: Their geometric mean.
      - name: regression_average
        data_type: double
        description: The slope of a line through the origin, by least squares.
      - name: latest_3_average
        data_type: double
        description: The volume-weighted average of the latest three links.
      - name: latest_5_average
        data_type: double
        description: The same of the latest five.
      - name: sigma
        data_type: double
        description: The square root of Mack's variance parameter.
      - name: std_error
        data_type: double
        description: The factor's standard error.
