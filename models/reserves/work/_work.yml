models:
  - name: bias_books
    description: >
      Each insurer's line that is not from Schedule P, with the reason if its bias cannot be tested.
  - name: yearly_cells
    description: The cells of `core.schedule_p` and of the other lines, in Schedule P's columns.
  - name: reserve_scope_members
    description: Each insurer and line, once for each of the three scopes that it belongs to.
  - name: reserve_cells
    description: >
      Each of `yearly_cells` with its year before, its outcome, and the rules that keep it
      from the regression and from hindsight.
  - name: regression_scopes
    description: Each scope, with the reason if it is too thin for any regression.
  - name: regression_rows
    description: The revisions of the other scopes.
  - name: reserve_fitted
    description: The fits of `reserve_regressions` that succeeded, with their fields as columns.
  - name: chain_ladder_factors
    description: >
      Each step's volume-weighted factor and Mack's variance, from the links known at each report
      year.
  - name: chain_ladder_steps
    description: Those steps with extrapolated variances, and with the growth that follows each.
  - name: chain_ladder_reserves
    description: The reserve and Mack's standard error for each insurer, line and report year.
  - name: reserve_gaps
    description: Report years that are missing between two that an accident year has.
  - name: regression_skips
    description: What the regression could not estimate.
  - name: benchmark_skips
    description: What the chain ladder could not estimate.
  - name: reserve_skips
    description: This analysis's rows of `audit.skipped`.
  - name: reserve_exclusions
    description: This analysis's rows of `audit.exclusions`.
