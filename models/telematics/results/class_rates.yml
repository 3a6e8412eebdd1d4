models:
  - name: class_rates
    description: The long-run accident rate. One row a hidden-state class.
    data_tests:
      - unique_key:
          arguments:
            columns: [state_class]
      - finite_numbers
    columns:
      - name: state_class
        data_type: integer
        description: '{{ doc("state_class") }}'
      - name: seconds
        data_type: bigint
        description: '{{ doc("sample_seconds") }}'
      - name: accidents
        data_type: bigint
        description: '{{ doc("sample_accidents") }}'
      - name: is_reducible
        data_type: boolean
        description: >-
          Some state cannot be reached from another, so each leg's end was made to lead to a start.
      - name: simple_rate_per_million_seconds
        data_type: double
        description: The stationary shares times the simple rates by state.
      - name: rate_per_million_seconds
        data_type: double
        description: The stationary shares times the weighted rates by state. This is the price.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
