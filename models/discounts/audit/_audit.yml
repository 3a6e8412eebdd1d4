models:
  - name: course_skips
    description: The estimates of effectiveness that are missing or have no interval, and why.
  - name: policy_skips
    description: What the inputs `policies` and `claims` could not give to `core.policy_years`.
  - name: discount_skips
    description: This analysis's rows of `audit.skipped`.
  - name: discount_exclusions
    description: Its rows of `audit.exclusions`.
  - name: premium_skips
    description: What the rating plan lacks or assumes, and why.
