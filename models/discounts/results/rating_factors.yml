models:
  - name: rating_factors
    description: How each `rating_*` column is used. One row a rating.
    data_tests:
      - unique_key:
          arguments:
            columns: [rating]
    columns:
      - name: rating
        data_type: varchar
        description: The column's name.
      - name: kind
        data_type: varchar
        description: >-
          `category`, with an effect for each level; `number`, with one slope; or `unused`.
      - name: levels
        data_type: integer
        description: Its distinct values.
      - name: reference_level
        data_type: varchar
        description: A category's level with most claims, against which the others are measured.
