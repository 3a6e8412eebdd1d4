models:
  - name: running_class_rates
    description: >-
      Real accident rates by the class of the trip so far, which no accident can have shaped. One
      row a clustering and class. It is empty where accidents are simulated.
    data_tests:
      - unique_key:
          arguments:
            columns: [clustering, class]
      - finite_numbers
    columns:
      - name: clustering
        data_type: varchar
        description: '{{ doc("clustering") }}'
      - name: class
        data_type: integer
        description: The class whose centre is nearest to the driving before the present minute.
      - name: seconds
        data_type: bigint
        description: Seconds in that class, from each trip's `min_trip_seconds` on.
      - name: accidents
        data_type: bigint
        description: Accidents in those seconds.
      - name: rate_per_million_seconds
        data_type: double
        description: Their rate, with one more accident at the fleet's rate.
      - name: relativity
        data_type: double
        description: That rate over the fleet's.
