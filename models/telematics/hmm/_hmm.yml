models:
  - name: selected_hmm
    description: The row of `hmm_fits` with the lowest BIC.
  - name: decoded_sums
    description: Each shard's seconds in each fitted state, and the sum of their speeds.
  - name: state_order
    description: The published number of each fitted state.
  - name: state_seconds
    description: Each second with its leg and its published state.
  - name: driven_states
    description: Counts of behaviours by real trip and state.
  - name: state_names
    description: A short name for each state, from what it emits.
