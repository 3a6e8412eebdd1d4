models:
  - name: recommended_fits
    description: >-
      One row a valuation, with the recommended reserve's distribution, origins and components.
  - name: total_ranges
    description: The distribution of each insurer's total, under the first of its valuations.
  - name: persistence_tests
    description: The test of persistent development, for each triangle with enough years.
