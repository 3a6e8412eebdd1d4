sources:
  - name: lossmart_scoring
    description: What `lossmart score` works out before it runs its models.
    database: work
    schema: main
    tables:
      - name: changed_spans
        description: One row a device, with the times between which it lost or gained readings.

  - name: lossmart_scores
    description: The public tables that `lossmart score` adds.
    database: lossmart
    schema: telematics
    tables:
      - name: scored_files
        description: The files that `lossmart score` has read. One row a file and version.
        config:
          meta: {key: file_number}
        columns:
          - name: file_number
            data_type: integer
            description: The order in which it was read.
          - name: file
            data_type: varchar
            description: Its name, below the input folder.
          - name: origin
            data_type: varchar
            description: '`user`, `public` or `synthetic`.'
          - name: checksum
            data_type: varchar
            description: The SHA-256 of its bytes.
          - name: scored_at
            data_type: timestamp
            description: When it was read, in UTC.
          - name: first_reading_at
            data_type: timestamp
            description: Its earliest reading.
          - name: last_reading_at
            data_type: timestamp
            description: Its latest reading.
          - name: rows_read
            data_type: bigint
            description: Its rows of data.
          - name: rows_rejected
            data_type: bigint
            description: Those that could not be read. `lossmart check --all` lists them.
          - name: rows_excluded
            data_type: bigint
            description: Those whose speed is missing, negative or above `max_speed_mph`.
      - name: scored_trips
        description: Trips priced by `lossmart score` with the stored models. One row a trip.
        config:
          meta: {key: trip_id}
        columns:
          - name: trip_id
            data_type: varchar
            description: The device and the trip's first second.
          - name: device_id
            data_type: varchar
            description: The device, as it was first spelled.
          - name: started_at
            data_type: timestamp
            description: The first moving second.
          - name: seconds
            data_type: integer
            description: From the first moving second to the last, both included.
          - name: miles
            data_type: double
            description: The distance, from the speeds.
          - name: hard_brakes
            data_type: integer
            description: Seconds with a hard brake.
          - name: big_turns
            data_type: integer
            description: Seconds with a big turn.
          - name: interpolated_seconds
            data_type: integer
            description: Seconds that had no usable reading.
          - name: unseen_seconds
            data_type: integer
            description: Seconds with a symbol that the fit never saw. They count as missing readings.
          - name: state_class
            data_type: integer
            description: The class by its shares of hidden states.
          - name: behavior_class
            data_type: integer
            description: The class by its shares of behaviours.
          - name: rate_per_million_seconds
            data_type: double
            description: The accident rate of its state class.
          - name: expected_accidents
            data_type: double
            description: That rate times its seconds.
          - name: running_seconds
            data_type: integer
            description: Its seconds from `min_trip_seconds` on. NULL without running rates.
          - name: running_expected_accidents
            data_type: double
            description: The accidents in those, by the class of the trip so far.
          - name: expected_loss
            data_type: double
            description: Its pure premium in dollars. NULL if the build had no loss amounts.
          - name: is_simulated
            data_type: boolean
            description: The classes and accident rates rest on simulated accidents.
      - name: scored_devices
        description: The totals of `scored_trips`. One row a device.
        config:
          meta: {key: device_id}
        columns:
          - name: device_id
            data_type: varchar
            description: The device, as it was first spelled.
          - name: trips
            data_type: integer
            description: Its scored trips.
          - name: first_trip_at
            data_type: timestamp
            description: The start of the first.
          - name: last_trip_at
            data_type: timestamp
            description: The start of the last.
          - name: seconds
            data_type: bigint
            description: Their seconds.
          - name: miles
            data_type: double
            description: Their miles.
          - name: unseen_seconds
            data_type: bigint
            description: Their seconds with a symbol that the fit never saw, and cannot price.
          - name: expected_accidents
            data_type: double
            description: By the state classes of whole trips.
          - name: rate_per_million_seconds
            data_type: double
            description: Those accidents over those seconds.
          - name: relativity
            data_type: double
            description: That rate over the mean of the fleet that the model was fitted to.
          - name: running_relativity
            data_type: double
            description: The same by the trip so far, which no accident can have shaped.
          - name: expected_loss
            data_type: double
            description: The pure premium of its trips, in dollars.
          - name: loss_per_mile
            data_type: double
            description: The same for a mile.
          - name: balanced_expected_loss
            data_type: double
            description: The pure premium, times the fitted fleet's actual over expected losses.
          - name: is_simulated
            data_type: boolean
            description: The classes and accident rates rest on simulated accidents.
