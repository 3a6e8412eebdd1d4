models:
  - name: law_adoptions
    description: The law under study. One row a state that adopted it.
    data_tests:
      - unique_key:
          arguments:
            columns: [state]
    columns:
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: adoption_year
        data_type: integer
        description: The first year under the law.
      - name: citation
        data_type: varchar
        description: The statute or case, where the seed gives one.
      - name: source
        data_type: varchar
        description: >-
          `universal_demand_laws` for the seed, or `law_adoptions` for the input that replaces it.
