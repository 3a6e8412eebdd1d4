models:
  - name: claims
    description: >-
      The cleaned loss run, as it last stood. One row a claim, or one for each of its lines and
      accident dates if it has several. NULL is an amount that the loss run does not give.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, claim_id, accident_date]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: claim_id
        data_type: varchar
        description: The claim, as the loss run names it.
      - name: accident_date
        data_type: date
        description: The day of the accident.
      - name: policy_id
        data_type: varchar
        description: The policy that the loss run last named for it.
      - name: report_date
        data_type: date
        description: The day on which it was reported, if the loss run gives it.
      - name: valuation_date
        data_type: date
        description: The date of its last transaction, or of the last snapshot that lists it.
      - name: status
        data_type: varchar
        description: >-
          `open` or `closed`, if the loss run gives a status or a close date.
      - name: paid_loss
        data_type: double
        description: Its payments less its recoveries, in dollars.
      - name: case_reserve
        data_type: double
        description: Its reserve, in dollars.
      - name: incurred_loss
        data_type: double
        description: Its paid loss plus its reserve, in dollars.
