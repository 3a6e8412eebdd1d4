models:
  - name: law_balance
    description: >-
      The paper's t-tests of two groups' means. One row a comparison, variable and period. They take
      company-years as independent, so over all years their p-values are far too small.
    data_tests:
      - unique_key:
          arguments:
            columns: [comparison, variable, period]
      - finite_numbers
    columns:
      - name: comparison
        data_type: varchar
        description: >-
          The first group and the second: `stock_mutual`, or `control_treated` by `law`.
      - name: variable
        data_type: varchar
        description: '{{ doc("law_variable") }}'
      - name: period
        data_type: varchar
        description: >-
          `all`, or for the long-tail share also each year.
      - name: first_observations
        data_type: integer
        description: The first group's company-years.
      - name: second_observations
        data_type: integer
        description: The second's.
      - name: first_mean
        data_type: double
        description: The first group's mean.
      - name: second_mean
        data_type: double
        description: The second's.
      - name: is_one_tailed
        data_type: boolean
        description: >-
          True for a single year, where the test asks whether mutuals' share is the larger.
      - name: t_statistic
        data_type: double
        description: Welch's, of the first mean less the second.
      - name: p_value
        data_type: double
        description: Its p-value.
      - name: t_statistic_pooled
        data_type: double
        description: Student's, which takes the two variances as equal.
      - name: p_value_pooled
        data_type: double
        description: Its p-value.
