models:
  - name: class_state_rates
    description: >-
      Model 4's accident rates. One row a hidden-state class and a state that occurs in it.
    data_tests:
      - unique_key:
          arguments:
            columns: [state_class, state]
      - finite_numbers
      - adds_up_to_one:
          arguments:
            column: stationary_share
            by: state_class
    columns:
      - name: state_class
        data_type: integer
        description: '{{ doc("state_class") }}'
      - name: state
        data_type: integer
        description: '{{ doc("state") }}'
      - name: seconds
        data_type: bigint
        description: '{{ doc("sample_seconds") }}'
      - name: accidents
        data_type: bigint
        description: '{{ doc("sample_accidents") }}'
      - name: observed_share
        data_type: double
        description: The state's share of the class's seconds.
      - name: stationary_share
        data_type: double
        description: Its share in the long run, from the counted transitions.
      - name: simple_rate_per_million_seconds
        data_type: double
        description: >-
          The simple mean of the fitted rates of its legs. Very short stays can dominate it.
      - name: rate_per_million_seconds
        data_type: double
        description: Their mean, weighted by seconds.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
