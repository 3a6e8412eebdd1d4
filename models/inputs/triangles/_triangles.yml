models:
  - name: triangles_screened
    description: The readable, distinct rows of `triangles`, each with the rule that it breaks.
  - name: triangle_rows
    description: Those that break none. Several may give the measures of one cell.
    data_tests:
      - rows_are_accounted_for:
          arguments:
            input: triangles
  - name: triangle_exclusions
    description: The rows of `audit.exclusions` for the input `triangles`.
    config:
      tags: [reserves]
  - name: given_triangles
    description: The cells of the input `triangles`, each with all its measures.
  - name: offered_triangles
    description: The cells of every input of triangles, with the input that their line is taken from.
