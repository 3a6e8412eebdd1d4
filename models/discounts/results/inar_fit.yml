models:
  - name: inar_fit
    description: The fit, and the test of carry-over. One row, or none.
    data_tests:
      - unique_key:
          arguments:
            columns: [policies]
      - finite_numbers
    columns:
      - name: policies
        data_type: integer
        description: The policies in the fit.
      - name: distinct_histories
        data_type: integer
        description: Their distinct histories, each of which is computed once.
      - name: log_likelihood
        data_type: double
        description: At the parameters.
      - name: log_likelihood_without_carry_over
        data_type: double
        description: That of the negative binomial model, fitted anew.
      - name: carry_over_p_value
        data_type: double
        description: Of the likelihood ratio, against no carry-over, allowing for the boundary.
