models:
  - name: price_policy
    description: >-
      A table macro. It prices one new or renewing policy from the stored rating tables. `ratings`
      is a struct, a map or JSON. `renews` names a policy whose experience applies. For a new one,
      `prior_years`, `prior_claims` and `last_claims` give its history elsewhere.
    config:
      materialized: lossmart_table_macro
      contract: {enforced: false}
      meta:
        parameters:
          - ratings
          - renews := null
          - prior_years := 0
          - prior_claims := 0
          - last_claims := 0
          - term_years := 1
          - policy_year := null
