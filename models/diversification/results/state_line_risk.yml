models:
  - name: state_line_risk
    description: >-
      The risk of each state-line. One row a year and a state-line that is written in it or in its
      window.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, state, line]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: risk
        data_type: double
        description: '{{ doc("part_risk") }}'
      - name: observations
        data_type: integer
        description: The state-line's own loss ratios in those years, without outliers.
      - name: is_fallback
        data_type: boolean
        description: '{{ doc("is_fallback") }}'
