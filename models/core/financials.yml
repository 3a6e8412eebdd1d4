models:
  - name: financials
    description: The cleaned balance sheets. One row a company and year. NULL is a missing value.
    data_tests:
      - unique_key:
          arguments:
            columns: [company_code, year]
      - finite_numbers
      - rows_are_accounted_for:
          arguments:
            input: financials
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
      - name: domicile_state
        data_type: varchar
        description: The postal code of its state or territory of domicile.
      - name: organization_form
        data_type: varchar
        description: In lower case, such as `stock` or `mutual`.
      - name: year_founded
        data_type: integer
        description: The year in which it was founded.
      - name: admitted_assets
        data_type: double
        description: Admitted assets, in dollars.
      - name: surplus
        data_type: double
        description: Policyholders' surplus, in dollars.
      - name: total_assets
        data_type: double
        description: Admitted and non-admitted assets, in dollars.
      - name: net_income
        data_type: double
        description: Net income, in dollars.
      - name: invested_assets
        data_type: double
        description: Cash and invested assets, in dollars.
      - name: common_stock
        data_type: double
        description: Common stock held, in dollars.
      - name: preferred_stock
        data_type: double
        description: Preferred stock held, in dollars.
      - name: real_estate
        data_type: double
        description: Real estate held, in dollars.
      - name: mortgage_loans
        data_type: double
        description: Mortgage loans held, in dollars.
      - name: cash_and_short_term
        data_type: double
        description: Cash and short-term investments, in dollars.
