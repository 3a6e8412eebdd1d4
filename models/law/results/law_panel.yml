models:
  - name: law_panel
    description: >-
      The sample, after any winsorizing. One row a company and year. NULL is a missing value.
      Negative premiums count as zero in shares and Herfindahl indices.
    data_tests:
      - unique_key:
          arguments:
            columns: [company_code, year]
      - finite_numbers
    columns:
      - name: company_code
        data_type: varchar
        description: '{{ doc("company_code") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: domicile_state
        data_type: varchar
        description: That year's state of domicile.
      - name: leverage_risk
        data_type: double
        description: One less surplus over admitted assets.
      - name: leverage_risk_total
        data_type: double
        description: One less surplus over total assets.
      - name: asset_risk
        data_type: double
        description: Common stock, preferred stock and real estate, over invested assets.
      - name: asset_risk_with_mortgages
        data_type: double
        description: The same with mortgage loans.
      - name: underwriting_risk
        data_type: double
        description: The share of net premiums in risky lines.
      - name: long_tail_share
        data_type: double
        description: The share of net premiums in long-tail lines.
      - name: log_assets
        data_type: double
        description: The natural log of total assets in dollars, or else of admitted assets.
      - name: log_age
        data_type: double
        description: The natural log of its age in years, taken as at least 1.
      - name: hhi_state
        data_type: double
        description: The Herfindahl index of direct premiums by state.
      - name: hhi_line
        data_type: double
        description: The Herfindahl index of net premiums by whole-number statement line.
      - name: cash_ratio
        data_type: double
        description: Cash and short-term investments, over invested assets.
      - name: is_mutual
        data_type: boolean
        description: Whether its form is in `mutual_forms`.
      - name: is_affiliated
        data_type: boolean
        description: Whether it has a group. NULL if no company has.
      - name: adoption_year
        data_type: integer
        description: When that year's domicile adopted the law, if it did.
      - name: law
        data_type: integer
        description: 1 from the year of adoption on, else 0.
      - name: law_minus_2
        data_type: integer
        description: 1 two years before adoption.
      - name: law_minus_1
        data_type: integer
        description: 1 in the year before.
      - name: law_0
        data_type: integer
        description: 1 in the year of adoption.
      - name: law_1
        data_type: integer
        description: 1 in the year after.
      - name: law_2_plus
        data_type: integer
        description: 1 from two years after.
      - name: cohort
        data_type: integer
        description: The year of adoption, unless that is after the panel's last year.
      - name: is_in_group_time
        data_type: boolean
        description: >-
          False for a company that is treated when first seen, or whose move changes its cohort.
