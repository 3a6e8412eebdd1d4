models:
  - name: distribution_fits
    description: >-
      Maximum-likelihood fits to one state-line's positive loss ratios. One row a distribution.
    data_tests:
      - unique_key:
          arguments:
            columns: [distribution]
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
        description: Its name in `scipy.stats`.
      - name: rank
        data_type: integer
        description: Its place, from 1 for the least squared error.
      - name: squared_error
        data_type: double
        description: >-
          Between its probabilities and the data's shares, summed over the histogram's bins.
      - name: log_likelihood
        data_type: double
        description: In natural logarithms.
      - name: free_parameters
        data_type: integer
        description: Those fitted. A distribution of positive values starts at zero.
      - name: parameters
        data_type: varchar
        description: A JSON object of scipy's arguments.
      - name: observations
        data_type: bigint
        description: The loss ratios fitted.
