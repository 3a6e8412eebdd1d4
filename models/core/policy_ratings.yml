models:
  - name: policy_ratings
    description: >-
      The `rating_*` columns of `policy_years`. One row a combination of their values and a rating.
    data_tests:
      - unique_key:
          arguments:
            columns: [ratings_id, rating]
    columns:
      - name: ratings_id
        data_type: integer
        description: The combination. Its number can change from build to build.
      - name: rating
        data_type: varchar
        description: The column's name, in lower case with underscores.
      - name: value
        data_type: varchar
        description: As text. NULL is a missing value.
