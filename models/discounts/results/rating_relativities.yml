models:
  - name: rating_relativities
    description: What each rating multiplies the base rate by. One row a rating and level.
    data_tests:
      - unique_key:
          arguments:
            columns: [rating, level]
      - finite_numbers
    columns:
      - name: rating
        data_type: varchar
        description: A `rating_*` column, or `course`.
      - name: level
        data_type: varchar
        description: Its value, `(missing)`, or `(each unit)` for a number.
      - name: relativity
        data_type: double
        description: >-
          The multiple of the pure premium. For a number, raise it to the power (value -
          `base_value`) / `unit`.
      - name: ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: frequency_relativity
        data_type: double
        description: Its part that is frequency. A level with no claim gets 1.
      - name: frequency_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: frequency_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: severity_relativity
        data_type: double
        description: Its part that is severity. A course, or a level with few claims, gets 1.
      - name: severity_ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: severity_ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: is_base
        data_type: boolean
        description: Whether it is the level that the others are set against.
      - name: exposure
        data_type: double
        description: The exposure that the fit saw at this level.
      - name: claims
        data_type: bigint
        description: Its claims.
      - name: base_value
        data_type: double
        description: For a number, the value that has the base rate.
      - name: unit
        data_type: double
        description: The step of that number that the relativity is for.
      - name: lowest
        data_type: double
        description: The lowest value seen. A lower one is priced as this.
      - name: highest
        data_type: double
        description: The highest, likewise.
