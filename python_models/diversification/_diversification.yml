models:
  - name: part_correlations
    description: One row a window and pair of parts with an estimated correlation.
  - name: book_variances
    description: >-
      One row a book, with its variance, coverage and largest pair terms on the paper's matrix.
  - name: shrunk_covariances
    description: One row an exposure, with its row of the shrunk matrix times its book's exposures.
  - name: latest_shrunk_matrix
    description: One row an ordered pair of the state page's parts, in its last window.
  - name: smirnov_tests
    description: One row a Kolmogorov-Smirnov test.
  - name: distribution_trials
    description: One row a distribution, with its fit or the reason why there is none.
  - name: performance_fits
    description: One row a regression, with its terms or the reason why it has none.
  - name: bootstrapped_ratios
    description: One row a book, with the bootstrap's interval or the reason why there is none.
  - name: solved_mixes
    description: One row a book and kind of limits, with its best mix or the reason why it has none.
  - name: simulated_tails
    description: One row a book, with whether it passed its tail and, in the latest year, that tail.
  - name: risk_scores
    description: One row a market, sample, outcome and predictor of the risks' backtest.
  - name: mix_scores
    description: One row a market, with the best mix's backtest.
  - name: tail_scores
    description: One row a market and size, with the tail's backtest.
