models:
  - name: triangles
    description: >-
      Every loss triangle, whichever input it came from. One row an insurer, line, origin period
      and valuation. Amounts and counts are cumulative. NULL is unknown, and zero is a value.
      An insurer's line that several inputs hold is taken from one, and never added up.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, origin_date, valuation_date]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: insurer_name
        data_type: varchar
        description: The insurer's most recently reported name.
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: origin_date
        data_type: date
        description: The first day of the origin period, such as an accident year.
      - name: origin_months
        data_type: integer
        description: The length of the origin period in months, which is 12, 6, 3 or 1.
      - name: valuation_date
        data_type: date
        description: The day on which the amounts stood, which is the last day of a period.
      - name: age_months
        data_type: integer
        description: >-
          Months from the start of the origin period to the valuation. An accident year is 12
          months old at its own end.
      - name: paid_loss
        data_type: double
        description: Losses paid up to the valuation, in dollars.
      - name: incurred_loss
        data_type: double
        description: >-
          Paid losses plus reserves at the valuation, in dollars. Schedule P's reserves include
          bulk and IBNR reserves, and a loss run's are case reserves alone.
      - name: case_reserve
        data_type: double
        description: Reserves on open claims at the valuation, in dollars. Schedule P gives none.
      - name: reported_claims
        data_type: double
        description: The number of claims reported up to the valuation.
      - name: closed_claims
        data_type: double
        description: The number of claims closed at the valuation.
      - name: earned_premium
        data_type: double
        description: The origin period's earned premium, in dollars.
      - name: exposure
        data_type: double
        description: The origin period's earned exposure, in the input's own unit.
