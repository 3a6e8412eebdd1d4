models:
  - name: devices
    description: Each device that has a usable reading, with a number and a shard.
  - name: device_readings
    description: The usable readings, dealt out to their shards. `clock` counts seconds from 1970.
  - name: trip_totals
    description: Each trip with its miles and its counts of behaviours.
  - name: movements
    description: Runs of seconds between long gaps and long stops, trimmed of their stopped ends.
  - name: trip_spans
    description: The movements that are long enough to be trips.
  - name: driven_seconds
    description: The filled seconds that lie in a trip.
  - name: turn_threshold
    description: One row with the angle above which a second is a big turn.
  - name: symbol_seconds
    description: Each second of a trip with its symbol.
  - name: matched_accidents
    description: Each accident with its trip and second, or the rule that leaves it out.
  - name: crash_windows
    description: The seconds around accidents that are left out. Each window ends a leg.
  - name: sequences
    description: >-
      Each trip, cut before its accidents. The hidden Markov model takes these one by one.
  - name: filled_counts
    description: The number of each shard's `filled_seconds`.
  - name: symbol_counts
    description: Each shard's seconds with each symbol.
  - name: device_sensors
    description: Each device that has a trip, and whether it can measure a turn.
