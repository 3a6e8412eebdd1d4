models:
  - name: symbols
    description: What each symbol means, and how often it occurs. One row a symbol.
    data_tests:
      - unique_key:
          arguments:
            columns: [symbol]
      - finite_numbers
    columns:
      - name: symbol
        data_type: integer
        description: '{{ doc("symbol") }}'
      - name: band
        data_type: integer
        description: The speed band, from 0 to 3.
      - name: is_hard_brake
        data_type: boolean
        description: The speed fell by more than `hard_brake_mph`.
      - name: is_big_turn
        data_type: boolean
        description: The angle since the last second exceeded `big_turn_degrees`.
      - name: is_long_drive
        data_type: boolean
        description: The trip had lasted `long_drive_seconds`.
      - name: seconds
        data_type: bigint
        description: Seconds with this symbol, in all trips.
      - name: big_turn_degrees
        data_type: double
        description: The threshold that was used, whether given in degrees or as a percentile.
