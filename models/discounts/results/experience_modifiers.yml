models:
  - name: experience_modifiers
    description: >-
      The multiple of the rate that a history of full years in a row earns. One row a manual
      frequency and history.
    data_tests:
      - unique_key:
          arguments:
            columns: [manual_frequency, years, claims, last_year_claims]
      - finite_numbers
    columns:
      - name: manual_frequency
        data_type: double
        description: The claims a year that the policy's ratings alone give.
      - name: years
        data_type: integer
        description: The years of history.
      - name: claims
        data_type: integer
        description: The claims in all of them.
      - name: last_year_claims
        data_type: integer
        description: Those of the last.
      - name: frequency_modifier
        data_type: double
        description: The multiple of its frequency.
      - name: severity_modifier
        data_type: double
        description: That of its severity, before any credibility for its own amounts.
      - name: modifier
        data_type: double
        description: Their product.
