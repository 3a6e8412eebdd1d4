models:
  - name: what_if
    description: >-
      A table macro. It gives an insurer's ratio and risk before and after it moves a share of its
      premium to one state and line.
    config:
      materialized: lossmart_table_macro
      contract: {enforced: false}
      meta:
        parameters: [insurer, to_state, to_line, moved_share]
