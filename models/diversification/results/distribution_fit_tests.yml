models:
  - name: distribution_fit_tests
    description: >-
      Chi-squared tests of the best fit on each state's positive loss ratios in that line. One row a
      state.
    data_tests:
      - unique_key:
          arguments:
            columns: [state]
      - finite_numbers
    columns:
      - name: state
        data_type: varchar
        description: '{{ doc("us_state") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: distribution
        data_type: varchar
        description: The best of `distribution_fits`.
      - name: fitted_state
        data_type: varchar
        description: The state on which it was fitted.
      - name: observations
        data_type: bigint
        description: The loss ratios tested.
      - name: bins
        data_type: integer
        description: The number of bins, of equal probability under the fit.
      - name: statistic
        data_type: double
        description: Pearson's.
      - name: degrees_of_freedom
        data_type: integer
        description: The bins less one and, in the fitted state, less the free parameters.
      - name: p_value
        data_type: double
        description: It takes the fit as known, and the draws as independent.
