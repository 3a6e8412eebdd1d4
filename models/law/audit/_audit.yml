models:
  - name: law_skips
    description: This analysis's rows of `audit.skipped`.
  - name: law_exclusions
    description: Its rows of `audit.exclusions`.
  - name: law_estimate_skips
    description: The skips that come from estimating, and not from the panel.
