models:
  - name: reserve_selections
    description: >-
      The input `selections` as it was applied, with each blank filled in. One row a choice in a
      triangle.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, selection_number]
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
      - name: selection_number
        data_type: integer
        description: Its place among the triangle's choices, from 1.
      - name: selection
        data_type: varchar
        description: One of `factor`, `tail`, `exclude_link`, `loss_ratio` and `method`.
      - name: measure
        data_type: varchar
        description: Either `paid` or `incurred`. NULL for a loss ratio or a method.
      - name: origin_date
        data_type: date
        description: The first day of the origin period. NULL for a factor or a tail.
      - name: age_months
        data_type: integer
        description: The age at which the factor or the link starts. NULL for other choices.
      - name: value
        data_type: double
        description: The factor, tail or loss ratio. NULL for other choices.
      - name: method
        data_type: varchar
        description: The method that was chosen. NULL for other choices.
