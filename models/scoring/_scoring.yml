# `lossmart score` runs these. A model named stored_X stands in for the model X, which a build fits.
models:
  - name: scoring_windows
    description: One row a device with new or changed readings, with the time to cut anew.
  - name: unseen_symbols
    description: The symbols that the fit never saw.
  - name: unseen_seconds
    description: One row a trip that has such symbols, with their seconds.
  - name: trip_class_seconds
    description: One row a trip and risk class, with the expected seconds.
  - name: priced_trips
    description: The new rows of `telematics.scored_trips`.
  - name: priced_devices
    description: The rows of `telematics.scored_devices`.
  - name: priced_policies
    description: The rows of `discounts.scored_policies`.
  - name: stored_turn_threshold
    description: The angle of a big turn that the build used.
  - name: stored_selected_hmm
    description: The hidden Markov model, from its public tables.
  - name: stored_state_order
    description: The stored states, which are in their final order already.
  - name: stored_selected_centers
    description: The centres of the trip classes, from their public table.
  - name: stored_loss_models
    description: The model of losses, from its public tables. Empty if the build had no amounts.
  - name: stored_accident_source
    description: One row, which says that no accident is simulated.
  - name: stored_crash_windows
    description: Empty, since scoring reads no accidents.
  - name: stored_leg_states
    description: Empty, for the same reason.
