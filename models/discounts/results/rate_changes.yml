models:
  - name: rate_changes
    description: >-
      Who moves by how much, among current policies. One row a band of rate change that has any.
    data_tests:
      - unique_key:
          arguments:
            columns: [change_from]
      - finite_numbers
    columns:
      - name: change_from
        data_type: double
        description: The band's lowest change, as a share.
      - name: change_below
        data_type: double
        description: The change that it stays below. NULL for the last.
      - name: policies
        data_type: integer
        description: Those in the band.
      - name: current_premium
        data_type: double
        description: Their current premium.
      - name: indicated_premium
        data_type: double
        description: Their indicated premium.
