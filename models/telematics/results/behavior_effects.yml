models:
  - name: behavior_effects
    description: What each behaviour does to the claim rate. One row a behaviour.
    data_tests:
      - unique_key:
          arguments:
            columns: [behavior]
      - finite_numbers
    columns:
      - name: behavior
        data_type: varchar
        description: '{{ doc("priced_behavior") }}'
      - name: fleet_share
        data_type: double
        description: The behaviour's share of all the sampled seconds.
      - name: share_sd
        data_type: double
        description: The standard deviation of that share among the devices' samples.
      - name: factor
        data_type: double
        description: >-
          What one `share_sd` more of it multiplies the recommended price by. It is never below 1.
      - name: one_way_factor
        data_type: double
        description: >-
          The same for the claim rate, from a Poisson regression on this sampled behaviour alone.
          NULL if the devices do not differ in it, or have too few claims.
      - name: ci_low
        data_type: double
        description: The lower end of the interval for `one_way_factor`.
      - name: ci_high
        data_type: double
        description: The upper end.
