seeds:
  - name: states
    description: >-
      Every place that a state page reports. One row a place. Its `kind` is `state` (with DC),
      `territory`, `foreign` or `total`. The reader also takes its name and its aliases.
  - name: statement_lines
    description: >-
      The lines of the annual statement. One row a line. `line` is its group among Wunder's 23, and
      `parent` the line that includes it. A `kind` of `group` is a whole group that has no number; a
      `rollup` or a `total` spans groups. `is_risky` and `is_long_tail` follow Jiang (2022), and are
      NULL where a sum mixes both. The numbers are second-hand from the statement blank.
    config:
      column_types: {statement_line: varchar, parent: varchar}
  - name: universal_demand_laws
    description: >-
      The states that adopted a universal demand law, from Table 1.2 of Jiang (2022), after Appel
      (2019). One row a state. The table's citation for Texas repeats Florida's, and is left out.
  - name: connecticut_scenario
    description: >-
      The figures of Huang, Vadiveloo, Valdez and Lapidus for Connecticut's motorcyclists in 2011.
      One row. Its losses per exposure are 103,350 / 106 and 60,013,240 / 61,238.
  - name: reserve_priors
    description: >-
      The recommended reserve's priors, fitted to the Casualty Actuarial Society's Schedule P data
      by `make reserve-priors`. One row a vintage, scope and parameter. A `vintage` saw no cell after
      the end of that year. A `scope` is a line, or a set of columns that a triangle may have.
