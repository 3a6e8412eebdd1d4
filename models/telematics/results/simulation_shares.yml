models:
  - name: simulation_shares
    description: >-
      The simulated copies beside the trips that they copy. One row a feature. It is empty where
      accidents are real.
    data_tests:
      - unique_key:
          arguments:
            columns: [feature]
      - finite_numbers
    columns:
      - name: feature
        data_type: varchar
        description: '{{ doc("feature") }}'
      - name: original_share
        data_type: double
        description: The share of all seconds of the real trips that have the feature.
      - name: original_trip_mean
        data_type: double
        description: The mean over the real trips of the share in each.
      - name: original_trip_std_dev
        data_type: double
        description: Its standard deviation.
      - name: simulated_share
        data_type: double
        description: The share of all seconds of the copies that have the feature.
      - name: simulated_trip_mean
        data_type: double
        description: The mean over the copies of the share in each.
      - name: simulated_trip_std_dev
        data_type: double
        description: Its standard deviation.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
