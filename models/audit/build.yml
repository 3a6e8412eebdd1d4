models:
  - name: build
    description: >-
      How the database was made. One row a build: there are several only where `--only` kept tables
      from an earlier one.
    data_tests:
      - unique_key:
          arguments:
            columns: [built_at]
    columns:
      - name: built_at
        data_type: timestamp
        description: When the build started, in UTC.
      - name: analyses
        data_type: varchar
        description: The analyses whose tables come from this build, separated by commas.
      - name: format_version
        data_type: integer
        description: The version of the database's layout.
      - name: lossmart_version
        data_type: varchar
        description: Lossmart's version.
      - name: python_version
        data_type: varchar
        description: Python's version.
      - name: dbt_version
        data_type: varchar
        description: The version of dbt-core.
      - name: duckdb_version
        data_type: varchar
        description: DuckDB's version.
      - name: numpy_version
        data_type: varchar
        description: NumPy's version.
      - name: numba_version
        data_type: varchar
        description: The version of numba.
      - name: seed
        data_type: bigint
        description: The seed of every random draw.
      - name: settings
        data_type: varchar
        description: Every setting, as JSON.
      - name: fingerprints
        data_type: varchar
        description: >-
          Digests of the inputs, settings and code behind each part of the database, by which the
          next build knows what to keep. NULL after plain dbt.
