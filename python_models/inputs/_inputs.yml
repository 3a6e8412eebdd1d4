models:
  - name: settings
    description: One row with every setting, from the defaults, then lossmart.yml, then `--vars`.
  - name: versions
    description: One row with the versions of the database format and of the software.
