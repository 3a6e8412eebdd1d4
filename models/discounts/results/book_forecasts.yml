models:
  - name: book_forecasts
    description: >-
      The book's totals, for the priced year and for the last year as the earlier ones forecast it.
      One row a year and measure.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, measure]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: The year that is forecast.
      - name: measure
        data_type: varchar
        description: '{{ doc("scorecard_measure") }}'
      - name: expected
        data_type: double
        description: >-
          For the priced year, if every current policy renews for a full year. For the last, at the
          exposures that it had.
      - name: range_low
        data_type: double
        description: >-
          The lower end of the range for the outcome, with chance claims and a good or bad year.
      - name: range_high
        data_type: double
        description: The upper end.
      - name: ci_low
        data_type: double
        description: The lower end of the interval for `expected` itself.
      - name: ci_high
        data_type: double
        description: The upper end.
      - name: actual
        data_type: double
        description: The developed total of the year that was held out. NULL for the priced year.
