models:
  - name: law_skips
    description: This analysis's rows of `audit.skipped`.
  - name: law_exclusions
    description: Its rows of `audit.exclusions`.
