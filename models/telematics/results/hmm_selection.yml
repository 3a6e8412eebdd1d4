models:
  - name: hmm_selection
    description: The best hidden Markov model found at each size. One row a number of states.
    data_tests:
      - unique_key:
          arguments:
            columns: [states]
      - finite_numbers
    columns:
      - name: states
        data_type: integer
        description: The number of hidden states.
      - name: log_likelihood
        data_type: double
        description: Of all trips, in natural logarithms.
      - name: parameters
        data_type: integer
        description: Free parameters, counted over the symbols that occur.
      - name: aic
        data_type: double
        description: Akaike's criterion. Lower is better.
      - name: bic
        data_type: double
        description: Schwarz's criterion, with seconds as the sample size. Lower is better.
      - name: iterations
        data_type: integer
        description: Passes over the data, from the start that won.
      - name: is_converged
        data_type: boolean
        description: False if EM stopped at `hmm_max_iterations`.
      - name: is_selected
        data_type: boolean
        description: It has the lowest BIC. All other tables use this model.
      - name: is_at_limit
        data_type: boolean
        description: >-
          It is selected, and the largest of several tried. Then `max_hidden_states` set the number
          of states, and the data did not.
      - name: share_of_gain
        data_type: double
        description: >-
          Its gain in log-likelihood over the worst fit, as a share of the best fit's gain.
