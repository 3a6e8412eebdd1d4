models:
  - name: financial_outcomes
    description: >-
      The `outcome_*` columns of `financials`. One row a company, year and outcome that has a value.
    data_tests:
      - unique_key:
          arguments:
            columns: [company_code, year, outcome]
      - finite_numbers
    columns:
      - name: company_code
        data_type: varchar
        description: '{{ doc("company_code") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: outcome
        data_type: varchar
        description: The column's name, in lower case with underscores.
      - name: value
        data_type: double
        description: As given.
