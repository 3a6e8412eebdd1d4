models:
  - name: reserve_totals
    description: >-
      The recommended reserve of all of an insurer's lines, with a range that allows for their
      dependence. One row an insurer and valuation.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, valuation_date]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: valuation_date
        data_type: date
        description: '{{ doc("valuation_date") }}'
      - name: lines
        data_type: integer
        description: The lines in the total. One that is named as a total of the others is left out.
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
      - name: line_correlation
        data_type: double
        description: >-
          The correlation of the lines' errors, as normal scores, estimated on Schedule P. NULL for
          one line.
      - name: booked_reserve
        data_type: double
        description: The booked reserve of these lines, in dollars. NULL if that of any is unknown.
      - name: booked_percentile
        data_type: double
        description: >-
          Where the booked reserve lies in the distribution, from 0.5 to 99.5. It is the chance, in
          percent, that the reserve is enough.
      - name: is_reliable
        data_type: boolean
        description: False if a line is missing, or over a tenth of the total is not reliable.
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
