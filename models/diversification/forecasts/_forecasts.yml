models:
  - name: part_means
    description: One row a window and part, with its mean loss ratios in the earlier years.
  - name: forecast_books
    description: One row a book, with the reason why it is too thin for a best mix and a tail.
  - name: part_outcomes
    description: One row an exposure, with the loss ratio that it then had and the one foreseen.
  - name: book_strays
    description: One row a book, with its predictors and how far its loss ratio then strayed.
