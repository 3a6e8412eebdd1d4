models:
  - name: reserve_adequacy
    description: >-
      Whether the booked reserve is likely to be enough. One row an insurer, line, valuation and
      method, for each triangle with paid losses and with incurred losses that include IBNR.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method]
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
        description: The method whose distribution judges the reserve, which is `recommended`.
      - name: booked_reserve
        data_type: double
        description: Incurred less paid losses at the valuation, in dollars.
      - name: unpaid
        data_type: double
        description: '{{ doc("unpaid") }}'
      - name: margin
        data_type: double
        description: The booked reserve less `unpaid`, in dollars. It is negative for a shortfall.
      - name: booked_percentile
        data_type: double
        description: >-
          Where the booked reserve lies in the distribution, from 0.5 to 99.5. It is the chance, in
          percent, that the reserve is enough.
      - name: booked_weight
        data_type: double
        description: >-
          The share of the blend that comes from methods that use the booked figure, from 0 to 1.
      - name: unpaid_without_booked
        data_type: double
        description: The estimate from payments, premium and any case reserves alone, in dollars.
      - name: percentile_without_booked
        data_type: double
        description: >-
          Where the booked reserve lies in that estimate's distribution, which owes nothing to it.
      - name: development_years
        data_type: integer
        description: The past years that opened with a positive reserve.
      - name: adverse_years
        data_type: integer
        description: Those in which the booked ultimate of earlier origins rose.
      - name: mean_development
        data_type: double
        description: >-
          The mean of those years' changes, each as a share of its opening reserve. It is positive
          if reserves proved short.
      - name: statistic
        data_type: double
        description: >-
          The t statistic of that mean. NULL with fewer than six years, or if they do not vary.
      - name: p_value
        data_type: double
        description: Its two-sided p-value.
      - name: q_value
        data_type: double
        description: >-
          The p-value adjusted for testing every triangle, by Benjamini and Hochberg's method.
      - name: is_persistent
        data_type: boolean
        description: >-
          Whether `q_value` is at most the significance level, so that reserves keep developing one
          way.
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
