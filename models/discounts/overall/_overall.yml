models:
  - name: scenarios
    description: >-
      One row a scenario, with any effectiveness from the data, and what is wrong with it.
  - name: rider_scenario
    description: At most one row, with the overall discount behind the riders' own.
