models:
  - name: trip_exclusions
    description: This analysis's rows of `audit.exclusions`.
  - name: trip_skips
    description: What the trips and the hidden Markov model lack.
  - name: pricing_skips
    description: What the classes and the regressions could not estimate.
  - name: telematics_skips
    description: This analysis's rows of `audit.skipped`.
  - name: loss_skips
    description: What the three-layer model lacks or leaves out, and why.
  - name: price_skips
    description: Why the recommended prices are flat, if they are, and what they leave out.
