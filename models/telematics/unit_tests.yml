unit_tests:
  - name: a_long_stop_and_a_long_gap_each_end_a_movement
    model: movements
    given:
      - input: ref('settings')
        rows: [{max_stop_seconds: 120}]
      - input: ref('filled_seconds')
        format: csv
        rows: |
          device_number,clock,starts_stretch,ends_stretch,is_moving,was_moving
          1,0,true,false,false,false
          1,5,false,false,true,false
          1,10,false,false,false,true
          1,130,false,false,true,false
          1,140,false,false,false,true
          1,261,false,false,true,false
          1,270,false,true,true,true
          1,600,true,true,true,false
    expect:
      rows:
        - {first_clock: 5, seconds: 135}
        - {first_clock: 261, seconds: 10}
        - {first_clock: 600, seconds: 1}

  - name: accidents_close_together_share_a_window
    model: crash_windows
    given:
      - input: ref('settings')
        rows: [{accident_lookback_seconds: 10, accident_aftermath_seconds: 10}]
      - input: ref('matched_accidents')
        rows:
          - {trip_number: 1, second: 4}
          - {trip_number: 1, second: 100}
          - {trip_number: 1, second: 120}
          - {excluded_by: outside_any_trip}
    expect:
      rows:
        - {leg: 1, accidents: 1, last_kept: 0, last_left_out: 14}
        - {leg: 2, accidents: 2, last_kept: 90, last_left_out: 130}
