models:
  - name: overall_discount
    description: One discount for all trained riders. One row a scenario.
    data_tests:
      - unique_key:
          arguments:
            columns: [scenario]
      - finite_numbers
    columns:
      - name: scenario
        data_type: varchar
        description: '{{ doc("scenario") }}'
      - name: best_discount
        data_type: double
        description: The share of premium at which the insurer gains most.
      - name: break_even_discount
        data_type: double
        description: The one that passes on all the saving, or the highest allowed if that is lower.
      - name: kappa
        data_type: double
        description: The break-even discount over the two courses' mean effectiveness.
      - name: best_gain
        data_type: double
        description: The gain at the best discount, in dollars.
      - name: gains_at_the_limit
        data_type: boolean
        description: Whether the insurer still gains at the highest discount allowed.
      - name: advanced_effectiveness
        data_type: double
        description: As used.
      - name: basic_effectiveness
        data_type: double
        description: As used.
      - name: is_from_the_data
        data_type: boolean
        description: >-
          Whether either was empty, and so taken by frequency from `course_effectiveness`.
      - name: source
        data_type: varchar
        description: >-
          `connecticut_scenario` for the seed, or `course_scenarios` for the input that replaces it.
