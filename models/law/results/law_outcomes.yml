models:
  - name: law_outcomes
    description: >-
      What is studied, after any winsorizing. One row an outcome and row of `law_panel` that has it.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, company_code, year]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: company_code
        data_type: varchar
        description: '{{ doc("company_code") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: value
        data_type: double
        description: The outcome's value.
