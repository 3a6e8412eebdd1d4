models:
  - name: class_centers
    description: The selected k-means centres. One row a clustering, class and feature.
    data_tests:
      - unique_key:
          arguments:
            columns: [clustering, class, feature]
      - finite_numbers
    columns:
      - name: clustering
        data_type: varchar
        description: '{{ doc("clustering") }}'
      - name: class
        data_type: integer
        description: The `state_class` or the `behavior_class`.
      - name: feature
        data_type: varchar
        description: '{{ doc("feature") }}'
      - name: share
        data_type: double
        description: The mean share of a leg's seconds that have the feature.
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
