models:
  - name: given_mix_limits
    description: The user's limits, checked. One row a limit.
  - name: applied_mix_limits
    description: One row a book of the latest year, part and limit that speaks of them.
  - name: mix_choices
    description: One row a book, kind of limits and part that its mix may hold, with its bounds.
  - name: mix_shares
    description: The choices that were solved, each with its share in the best mix.
  - name: mix_summaries
    description: One row a book of the latest year with a best mix.
  - name: mix_trials
    description: One row a book of the backtest, with what its best mix promised and then did.
