models:
  - name: selected_centers
    description: One row a clustering, with the centres of its selected classes.
  - name: accident_source
    description: One row that says whether accidents are simulated.
  - name: driven_moves
    description: Counts by real leg, state and next state. Empty if accidents are simulated.
  - name: leg_moves
    description: Those counts for the legs that the regressions use, real or simulated.
  - name: leg_states
    description: Counts by leg and state.
  - name: leg_profiles
    description: Counts and shares by leg, and by real trip.
  - name: device_folds
    description: Each device with a trip, and its fold.
  - name: legs
    description: The profiles that the regressions use, with their folds.
  - name: leg_classes
    description: The nearest centre to each profile, in both clusterings.
  - name: classified_legs
    description: The rows of models 1, 2 and 5.
  - name: classified_states
    description: The rows of models 3 and 4.
  - name: frequency_terms
    description: The terms of `frequency_fits`, as rows.
  - name: frequency_formulas
    description: For each fit, classes and state, the level and the slopes of the log rate.
  - name: held_out_legs
    description: Each leg's expected accidents under each model, fitted without the leg's fold.
  - name: device_scores
    description: Each model's three scores, and each device's influence on them.
  - name: fold_moves
    description: Each shard's moves from state to state, in each fold and class.
  - name: class_moves
    description: Counted transitions by class, over all devices and without each fold.
  - name: fold_state_rates
    description: Rates by class and state, over all devices (fold 0) and without each fold.
  - name: fold_class_rates
    description: The long-run rate of each class, in the same way.
