models:
  - name: part_distributions
    description: One row a window and part, with the distribution of its loss ratio.
  - name: tail_holdings
    description: The exposures of the books whose every part has a distribution.
  - name: tail_shares
    description: One row a part of a book of the latest year, with its share of the book's tail.
  - name: tail_trials
    description: One row a book with a tail, with whether its loss ratio then passed it.
