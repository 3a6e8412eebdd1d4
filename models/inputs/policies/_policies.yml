models:
  - name: policies_screened
    description: The readable, distinct rows of `policies`, each with the rule that it breaks.
  - name: policy_exclusions
    description: The rows of `audit.exclusions` for the policies' terms.
    config:
      tags: [reserves, discounts]
  - name: policy_terms
    description: One row a term, with what it earns in a day. `end_date` is the day after its last.
    data_tests:
      - rows_are_accounted_for:
          arguments:
            input: policies
  - name: policy_spells
    description: The stretches of days in which each term is in force. Those of a line never overlap.
  - name: earning_spells
    description: Those stretches, up to the loss run's last valuation.
  - name: origin_premiums
    description: Earned premium and exposure. One row a line of the loss run and an origin period.
  - name: claim_matches
    description: Each claim, with the reason why no policy covers it, if there is one.
  - name: earned_years
    description: The rows of `core.policy_years` that come from `policies` and `claims`.
