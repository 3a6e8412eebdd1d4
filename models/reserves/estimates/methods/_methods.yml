models:
  - name: estimated_origins
    description: The origins that each valuation estimates, with their latest amounts.
  - name: origin_positions
    description: >-
      Where each of them stands on the paid and the incurred pattern, and its chain-ladder ultimate.
  - name: origin_steps
    description: The steps ahead of each origin, with the amount that is projected into each.
  - name: mack_errors
    description: Mack's error and the one-year error, for each origin and for the total.
  - name: expected_loss_ratios
    description: The Cape Cod loss ratio, and the one that stands in for a selected ratio.
  - name: origin_checks
    description: What each valuation's origins lack, whichever pattern a method uses.
  - name: pattern_checks
    description: What the rules of reliability need to know of each pattern.
  - name: bootstrap_cells
    description: The paid cells that the bootstrap resamples.
  - name: standard_origins
    description: Each standard method for each origin, with NULL where it has no answer.
  - name: standard_totals
    description: The standard methods that answer for every origin, with their errors and doubts.
  - name: mack_statistics
    description: The statistics of Mack's two tests.
