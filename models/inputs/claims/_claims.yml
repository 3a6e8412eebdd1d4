models:
  - name: claim_basis
    description: One row that says whether the loss run holds totals, and the grains in months.
  - name: claims_screened
    description: The readable rows of `claims`, each with the rule that it breaks.
  - name: claim_exclusions
    description: The rows of `audit.exclusions` for `core.claims`.
    config:
      tags: [reserves, discounts]
  - name: claim_snapshots
    description: >
      A loss run of totals, with its blanks filled, and each claim under its latest line and
      accident date. It is empty for transactions.
  - name: claim_movements
    description: Either form of loss run as changes. One row a row of the input.
    data_tests:
      - rows_are_accounted_for:
          arguments:
            input: claims
  - name: claim_changes
    description: The changes of the amounts. One row a line, accident month and month.
  - name: claim_closings
    description: One row a claim's closing, which counts 1, or its reopening, which counts -1.
  - name: claim_counts
    description: The claims reported and closed. One row a line, accident month and month.
  - name: claim_lines
    description: One row a line, with its span of accidents and the measures that it has.
  - name: claim_valuations
    description: The dates of the triangles' diagonals. One row an insurer and development period.
  - name: claim_triangles
    description: The loss run's rows of `core.triangles`.
