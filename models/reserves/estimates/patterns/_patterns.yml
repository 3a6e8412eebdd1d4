models:
  - name: valuation_grids
    description: The months between a triangle's diagonals, and which diagonals keep to that step.
  - name: measured_cells
    description: >-
      The known paid and incurred amounts, one a row, with the pattern that each belongs to.
  - name: patterns
    description: The ages that each development pattern spans.
  - name: links
    description: Each pair of an origin's successive amounts, without those of a short diagonal.
  - name: link_averages
    description: Each step's averages of link ratios, and Mack's variance around the chosen one.
  - name: step_factors
    description: Each step's factor, whether selected, averaged or bridged over a gap.
  - name: step_variances
    description: Those steps with extrapolated variances, and with the variance of each factor.
  - name: tail_fits
    description: Lines through the logarithms of each pattern's growth and variances.
  - name: tails
    description: Each pattern's tail factor and its variance.
  - name: pattern_steps
    description: The steps and the tail, with the share developed at both ends of each.
  - name: development_curves
    description: The share developed at every age, as straight pieces.
