models:
  - name: shards
    description: >-
      One row a shard of devices, with the folder that holds its parts of each model, unless they
      are in memory.
  - name: filled_seconds
    description: >-
      The mean of the readings in each second, with short gaps filled. Each second has its brake
      and its angle.
  - name: hmm_fits
    description: One row a number of states, with the best model found.
  - name: decoded_seconds
    description: >-
      `symbol_seconds` with the Viterbi state under the selected model.
  - name: simulated_moves
    description: Counts by simulated copy, state and next state. Empty if accidents are real.
  - name: class_trials
    description: One row a clustering and number of classes, with its centres and its deviance.
  - name: frequency_fits
    description: One row a regression and held-out fold, with its terms.
  - name: stationary_shares
    description: The long-run share of each state, by held-out fold and class.
  - name: loss_hmm_fits
    description: One row a number of risk classes. The selected one has its parameters.
  - name: device_cells
    description: One row a fold's model, device, risk class and symbol, with the expected seconds.
  - name: price_fits
    description: One row with the recommended price's model, its scorecard and its devices.
