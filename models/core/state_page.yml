models:
  - name: state_page
    description: >-
      The cleaned state pages, without totals or anything else that would count twice. One row a
      company, year, state and statement line.
    data_tests:
      - unique_key:
          arguments:
            columns: [company_code, year, state, statement_line]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: state_page
    columns:
      - name: company_code
        data_type: varchar
        description: '{{ doc("company_code") }}'
      - name: company_name
        data_type: varchar
        description: '{{ doc("company_name") }}'
      - name: group_code
        data_type: varchar
        description: '{{ doc("group_code") }}'
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: statement_line
        data_type: varchar
        description: >-
          Its number in the statement, such as `19.2`. A whole group without one has a word.
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: direct_premiums_written
        data_type: double
        description: '{{ doc("direct_premiums_written") }}'
      - name: direct_losses_incurred
        data_type: double
        description: '{{ doc("direct_losses_incurred") }}'
