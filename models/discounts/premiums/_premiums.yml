models:
  - name: loss_run_development
    description: One row an accident year of the policies' loss run, with its factors to ultimate.
  - name: premium_years
    description: The policy-years that the rating plan is fitted to, with their developed losses.
  - name: premium_renewals
    description: One row a policy, as it stands in the year to price.
  - name: premium_cells
    description: One row a combination of ratings and time since a course, past or to be priced.
  - name: premium_numbers
    description: One row a numeric rating, with its range, base value and unit.
  - name: premium_terms
    description: The design of the regressions in long form, short of the trend.
  - name: premium_amounts
    description: One row a claim, or a policy-year where only its total is known.
  - name: premium_factors
    description: One row a term, with its multiples of frequency, severity and loss.
