models:
  - name: loss_hmm_class_rates
    description: >-
      The price of each risk class, over its expected time at each symbol. One row a risk class.
    data_tests:
      - unique_key:
          arguments:
            columns: [risk_class]
      - finite_numbers
    columns:
      - name: risk_class
        data_type: integer
        description: '{{ doc("risk_class") }}'
      - name: stationary_share
        data_type: double
        description: Its share of the trips' time, from behaviour alone.
      - name: accidents_per_hour
        data_type: double
        description: Its losses in an hour.
      - name: mean_severity
        data_type: double
        description: Their mean, in dollars.
      - name: loss_per_hour
        data_type: double
        description: The product of the two.
      - name: accidents
        data_type: double
        description: Its expected count of losses in the fit.
      - name: initial_probability
        data_type: double
        description: Of a trip's starting in it.
