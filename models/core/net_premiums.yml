models:
  - name: net_premiums
    description: >-
      The cleaned net premiums, without a sum that would count twice. One row a company, year and
      statement line.
    data_tests:
      - unique_key:
          arguments:
            columns: [company_code, year, statement_line]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: net_premiums
    columns:
      - name: company_code
        data_type: varchar
        description: '{{ doc("company_code") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: statement_line
        data_type: varchar
        description: Its number in the statement, such as `19.2`. A sum without one has a word.
      - name: line
        data_type: varchar
        description: Its group among the 23 lines, if it has one.
      - name: is_risky
        data_type: boolean
        description: Whether Jiang (2022) counts it as risky. NULL for a sum that mixes both.
      - name: is_long_tail
        data_type: boolean
        description: Whether it is long-tailed, likewise.
      - name: net_premiums_written
        data_type: double
        description: In dollars. Of a sum beside its parts, only what they leave.
