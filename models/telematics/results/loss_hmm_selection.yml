models:
  - name: loss_hmm_selection
    description: The three-layer model's fits. One row a number of risk classes.
    data_tests:
      - unique_key:
          arguments:
            columns: [classes]
      - finite_numbers
    columns:
      - name: classes
        data_type: integer
        description: The number of risk classes.
      - name: log_likelihood
        data_type: double
        description: Of the behaviours and the losses, with amounts in dollars.
      - name: penalized_log_likelihood
        data_type: double
        description: That and the penalty, which is what EM raises.
      - name: parameters
        data_type: integer
        description: >-
          Free parameters, over the pairs of symbols, and the symbols with losses, that occur.
      - name: aic
        data_type: double
        description: Akaike's criterion. Lower is better.
      - name: bic
        data_type: double
        description: The Bayesian criterion, with seconds as the sample size.
      - name: held_out_log_likelihood
        data_type: double
        description: >-
          Summed over the folds, each under a fit without it. Under BIC, only the selected size has
          one.
      - name: iterations
        data_type: integer
        description: Passes over the data, from the start that won.
      - name: is_converged
        data_type: boolean
        description: False if EM stopped at `hmm_max_iterations`.
      - name: is_selected
        data_type: boolean
        description: Whether `risk_class_criterion` chose it.
