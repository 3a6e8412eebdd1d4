models:
  - name: premium_scores
    description: Premiums on held-out devices. One row a way to rate.
    data_tests:
      - unique_key:
          arguments:
            columns: [rating]
      - finite_numbers
    columns:
      - name: rating
        data_type: varchar
        description: >-
          `loss_hmm`, or `flat_per_mile` at the other folds' rate.
      - name: devices
        data_type: integer
        description: Those that are scored.
      - name: expected_loss
        data_type: double
        description: Their premiums, in dollars.
      - name: actual_loss
        data_type: double
        description: Their losses.
      - name: balance
        data_type: double
        description: Premiums over losses.
      - name: gini
        data_type: double
        description: >-
          Gini's index of losses against devices, by premium within a fold. NULL with no pair to rank.
      - name: gini_std_error
        data_type: double
        description: Its error, with devices as independent and the fits as given.
      - name: gini_per_mile
        data_type: double
        description: The same against miles, with ranks by premium for each mile. A flat rate has 0.
      - name: gini_per_mile_std_error
        data_type: double
        description: Its error.
