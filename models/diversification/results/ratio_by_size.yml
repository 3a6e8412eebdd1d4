models:
  - name: ratio_by_size
    description: >-
      The insurer-years of `performance_panel`, in equal groups by admitted assets. One row a group.
    data_tests:
      - unique_key:
          arguments:
            columns: [size_group]
      - finite_numbers
    columns:
      - name: size_group
        data_type: integer
        description: From 1 for the smallest. By default these are deciles.
      - name: smallest_assets
        data_type: double
        description: The group's least assets, in dollars.
      - name: largest_assets
        data_type: double
        description: Its greatest, in dollars.
      - name: observations
        data_type: integer
        description: Its insurer-years.
      - name: single_state_line
        data_type: integer
        description: Those with one state-line.
      - name: mean_ratio
        data_type: double
        description: Their mean diversification ratio.
      - name: mean_ratio_std_dev
        data_type: double
        description: >-
          The mean deviation of an insurer's ratio over the five years before, where it has all
          five.
