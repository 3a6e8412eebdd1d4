models:
  - name: inputs
    description: >-
      Where the data came from and how it was read. One row a file of an input.
    data_tests:
      - unique_key:
          arguments:
            columns: [input, file]
    columns:
      - name: input
        data_type: varchar
        description: '{{ doc("input") }}'
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: origin
        data_type: varchar
        description: >-
          `user`, `public` (real, published data) or `synthetic` (invented data).
      - name: checksum
        data_type: varchar
        description: The SHA-256 of the file as it is stored.
      - name: format
        data_type: varchar
        description: >-
          `text`, `workbook`, `parquet`, `gpx`, or `table` for a frame, a model or a table of a database.
      - name: encoding
        data_type: varchar
        description: The text's encoding.
      - name: separator
        data_type: varchar
        description: The character between values.
      - name: header_row
        data_type: integer
        description: The line on which the header starts, from 1.
      - name: decimal_mark
        data_type: varchar
        description: That of amounts stored as text. NULL where the file gives no sign of it.
      - name: known_layout
        data_type: varchar
        description: The published layout that the file was recognised as, if any.
      - name: column_mapping
        data_type: varchar
        description: Where each column came from, and the unit of each amount.
      - name: notes
        data_type: varchar
        description: Anything that the reader had to assume, or that looks wrong.
      - name: rows_read
        data_type: bigint
        description: >-
          Rows below the header that are neither blank nor footnotes. A row of a wide file counts
          once for each year, state and line in which it has a value.
      - name: rows_duplicate
        data_type: bigint
        description: Rows that repeat an earlier one of the input, and so count once.
      - name: rows_rejected
        data_type: bigint
        description: Rows that could not be read. `audit.rejected_rows` lists them.
      - name: sheet
        data_type: varchar
        description: The sheet that was read, in a workbook.
