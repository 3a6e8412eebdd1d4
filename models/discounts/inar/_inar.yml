models:
  - name: inar_rows
    description: The policy-years, each with its terms and the rule of the fit that it breaks.
  - name: inar_cells
    description: One row a combination of ratings and years since a course.
  - name: inar_sample
    description: The rows of the fit, each with its cell.
  - name: rating_terms
    description: One row a combination of ratings and a parameter that bears on it.
  - name: inar_terms
    description: The same for cells, which is the fit's design in long form.
  - name: inar_coefficients
    description: One row a parameter, also on the scale of the likelihood.
  - name: rated_years
    description: The rows of the fit, with their fitted frequencies.
  - name: discount_years
    description: One row a trained rider and year in which a discount could apply.
  - name: discount_histories
    description: For each of those, the years that the rider's risk factor rests on.
