models:
  - name: offered_parts
    description: >-
      One row a market, insurer, year and part, with the rule that it breaks. A part is a state-line
      of the state page, or a line of Schedule P.
  - name: parts
    description: One row a part, numbered by market, line and state.
  - name: holdings
    description: >-
      The offered parts that break no rule, each with its book: one insurer's year in one market.
  - name: risk_windows
    description: One row a market and year, with the earlier years that its risks need.
  - name: part_risks
    description: One row a window and part. The risk is NULL where the whole line has none.
  - name: exposures
    description: The holdings that enter a ratio, each with its weight times its risk.
  - name: book_ratios
    description: One row a book, with both sides of the paper's ratio.
  - name: books
    description: One row a book in a covered window, with all of its measures.
  - name: window_holdings
    description: One row a covered window and holding of its earlier years.
  - name: book_intervals
    description: One row a book with a shrunk ratio, with its interval or the reason why it has none.
