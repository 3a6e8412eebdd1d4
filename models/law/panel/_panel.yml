models:
  - name: line_mixes
    description: One row a company and year, with its net premiums and their shares by line.
  - name: state_mixes
    description: One row a company and year, with its Herfindahl index by state.
  - name: company_years
    description: The balance sheets with those two, each with the panel's rule that it breaks.
  - name: panel_rows
    description: >-
      Those that break none, before winsorizing, each with the rule of the group-time sample that it
      breaks.
  - name: panel_measures
    description: One row a company, year and outcome or control, winsorized.
  - name: described_values
    description: Those and the panel's indicators, with the groups that the t-tests compare.
  - name: mean_differences
    description: One row a t-test, with its statistics.
  - name: law_regressions
    description: One row an outcome and specification, with its terms and what it lacks.
  - name: law_group_times
    description: One row an outcome and sample, with its effects and what it lacks.
  - name: law_robustness
    description: One row an outcome, with the comparisons and states that its estimates rest on.
