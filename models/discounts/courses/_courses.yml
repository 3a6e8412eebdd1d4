models:
  - name: riders
    description: One row a policy, with its number and the course under which it counts.
  - name: rider_years
    description: The policy-years, with that course and the years since it.
  - name: rating_levels
    description: One row a value of a rating, with its size.
  - name: matching_sets
    description: One row a combination of ratings, with the set within which it is matched.
  - name: measured_years
    description: One row a policy-year and measure, if any rider is trained.
  - name: untrained_years
    description: Those of untrained riders that match a trained rider's year.
  - name: course_periods
    description: >-
      The trained riders' matched years, once for each period in whose estimate they count.
  - name: rider_changes
    description: One row an advanced rider and measure, with the paper's own fall.
  - name: course_estimates
    description: One row a course, measure and period, with its estimate and interval.
