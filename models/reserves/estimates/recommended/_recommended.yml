models:
  - name: recommended_cells
    description: >-
      Each valuation's cells, with incurred losses told apart: `case` holds case reserves alone, and
      `booked` all reserves.
  - name: recommended_origins
    description: The recommended ultimate of each valuation and origin.
  - name: recommended_totals
    description: Its error, its reason for doubt, and how the book is unlike those that were tested.
  - name: recommended_emergence
    description: The share of the recommended reserve that was expected by each later cell.
  - name: recommended_payments
    description: The recommended reserve of each origin, by the future year in which it falls due.
  - name: recommended_factors
    description: The yearly factors of the recommended reserve's pattern.
  - name: yearly_developments
    description: Each year's change in the booked ultimate, as a share of the opening reserve.
  - name: summed_lines
    description: The distributions of the lines that make up each insurer's total.
