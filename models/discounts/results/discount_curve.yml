models:
  - name: discount_curve
    description: The insurer's gain at each overall discount. One row a scenario and discount.
    data_tests:
      - unique_key:
          arguments:
            columns: [scenario, discount]
      - finite_numbers
    columns:
      - name: scenario
        data_type: varchar
        description: '{{ doc("scenario") }}'
      - name: discount
        data_type: double
        description: A share of premium.
      - name: advanced_riders
        data_type: double
        description: The riders who then take the advanced course.
      - name: gain
        data_type: double
        description: Losses saved less discounts given, in dollars.
