models:
  - name: unreadable_cells
    description: >-
      Optional cells that could not be read, and count as missing. Their rows were not rejected.
      One row a cell.
    columns:
      - name: input
        data_type: varchar
        description: '{{ doc("input") }}'
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: line
        data_type: bigint
        description: The line on which its row starts, from 1. For Parquet, the row's number.
      - name: column_name
        data_type: varchar
        description: Its column.
      - name: value
        data_type: varchar
        description: Its first 200 characters.
      - name: reason
        data_type: varchar
        description: >-
          What is wrong with it. In a file with a column a year, this names the file's column.
    data_tests:
      - unique_key:
          arguments:
            columns: [input, file, line, column_name, reason]
