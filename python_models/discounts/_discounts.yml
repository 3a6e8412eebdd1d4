models:
  - name: course_intervals
    description: One row a course, measure and period, from the bootstrap over riders.
  - name: inar_fits
    description: At most one row, with the INAR model and its backtest.
  - name: policy_posteriors
    description: One row a policy, with the mean and variance of its risk factor.
  - name: rider_posteriors
    description: The same for each history in `discount_histories`.
  - name: premium_fits
    description: At most one row, with the rating plan, its scores and each policy's experience.
