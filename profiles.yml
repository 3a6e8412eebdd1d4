# Paths are relative to the folder that dbt runs in. The target's name tells the project that it
# runs by itself, and not as a package in a user's project.
lossmart:
  target: lossmart_standalone
  outputs:
    lossmart_standalone:
      type: duckdb
      path: lossmart.duckdb
      threads: 4
      attach:
        - {path: lossmart_work.duckdb, alias: work}
      config_options:
        # BI drivers lag behind DuckDB, and 1.x cannot open the newer file format.
        storage_compatibility_version: v1.0.0
        autoinstall_known_extensions: false
