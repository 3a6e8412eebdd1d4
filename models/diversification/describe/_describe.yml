models:
  - name: described_ratios
    description: >-
      The loss ratios that are summarised, compared and fitted, by state and for whole lines.
  - name: fitted_state_line
    description: The one state-line to which distributions are fitted, if there is one.
  - name: insurer_years
    description: >-
      The rows of `insurer_diversification` with their members' financials, each with the rule that
      it breaks.
  - name: line_correlations
    description: The state page's estimated correlations, each with the numbers of its two lines.
  - name: weighted_medians
    description: One row a window and pair of lines, with its median correlation by pairs.
