models:
  - name: recommended_reserves
    description: >-
      The recommended reserve with its range, and what it rests on. One row an insurer, line and
      valuation. It repeats the method `recommended` of `reserve_estimates`.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date]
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
      - name: unpaid
        data_type: double
        description: The mean of what is still to be paid, in dollars. NULL if payments are unknown.
      - name: unpaid_p5
        data_type: double
        description: Its 5th percentile, where the 90% range starts.
      - name: unpaid_p50
        data_type: double
        description: Its median.
      - name: unpaid_p95
        data_type: double
        description: Its 95th percentile, where the 90% range ends.
      - name: ultimate
        data_type: double
        description: '{{ doc("ultimate") }}'
      - name: ultimate_p5
        data_type: double
        description: Its 5th percentile.
      - name: ultimate_p95
        data_type: double
        description: Its 95th percentile.
      - name: std_error
        data_type: double
        description: The standard error of prediction, in dollars.
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
      - name: caveats
        data_type: varchar
        description: >-
          How the book is unlike those on which the range was tested, in sentences. NULL if it is
          like them.
      - name: basis
        data_type: varchar
        description: >-
          The columns that it uses, joined by `+`: `paid`, `case` (incurred with case reserves
          alone), `booked` (incurred with all reserves) and `premium`.
      - name: prior_line
        data_type: varchar
        description: >-
          The line of Schedule P whose pattern it borrows. An unknown line borrows a mix, and this
          is its largest part.
      - name: prior_speed
        data_type: double
        description: How many times as fast that pattern is run. It is 1 for a known line.
      - name: prior_vintage
        data_type: integer
        description: The last calendar year that the shipped priors saw.
      - name: peers
        data_type: integer
        description: >-
          The other insurers in your data, with the same line and columns, that it borrows from.
      - name: mean_to_blend
        data_type: double
        description: >-
          The reserve over the weighted sum of `recommended_components`, which allows for the
          blend's past bias and the outcome's skew. It is before any tail factor that the settings
          give.
