models:
  - name: invocation
    description: One row about this run, with its analyses, its folders and its variables as JSON.
  - name: idle_analyses
    description: The analyses that have no input. One row an analysis and an input that would do.
    config:
      tags: [audit]
  - name: schedule_p_screened
    description: The readable, distinct rows of `schedule_p`, each with the rule that it breaks.
  - name: schedule_p_exclusions
    description: The rows of `audit.exclusions` for `core.schedule_p`.
    config:
      tags: [reserves, diversification]
  - name: telematics_screened
    description: The readable, distinct rows of `telematics`, each with the rule that it breaks.
  - name: readings
    description: Those that break none. They are too many to publish beside `trip_seconds`.
  - name: reading_counts
    description: One row a device and the rule that its readings break, or NULL, with their number.
    data_tests:
      - rows_are_accounted_for:
          arguments:
            input: telematics
            rows_kept: coalesce(sum(readings) filter (excluded_by is null), 0)
  - name: telematics_exclusions
    description: The rows of `audit.exclusions` for the readings.
    config:
      tags: [telematics]
  - name: device_periods_screened
    description: The readable, distinct rows of `device_periods`, each with the rule that it breaks.
  - name: device_period_exclusions
    description: The rows of `audit.exclusions` for `core.device_periods`.
    config:
      tags: [telematics]
  - name: state_page_screened
    description: The readable, distinct rows of `state_page`, each with the rule that it breaks.
  - name: financials_screened
    description: The same for `financials`.
  - name: company_insurers
    description: One row a company and year, with its group and the insurer that it counts in.
  - name: group_rows
    description: One row a company and year that stands for its whole group, whose code is `family`.
  - name: statement_exclusions
    description: The rows of `audit.exclusions` for `core.state_page` and `core.financials`.
    config:
      tags: [diversification, law]
  - name: line_sums
    description: One row a sum of statement lines and a line that it includes in whole or in part.
  - name: net_premiums_screened
    description: The readable, distinct rows of `net_premiums`, each with the rule that it breaks.
  - name: net_premium_exclusions
    description: The rows of `audit.exclusions` for `core.net_premiums`.
    config:
      tags: [law]
  - name: policy_years_screened
    description: The readable, distinct rows of `policy_years`, each with the rule that it breaks.
  - name: rating_sets
    description: One row a combination of the `rating_*` columns' values.
  - name: policy_year_exclusions
    description: The rows of `audit.exclusions` for `core.policy_years`.
    config:
      tags: [discounts]

unit_tests:
  - name: a_total_is_left_out_only_beside_its_lines
    model: schedule_p_screened
    given:
      - input: ref('input_schedule_p')
        format: csv
        rows: |
          insurer_id,line,accident_year,report_year,status
          A,Homeowners,2000,2000,kept
          A,Total - All Lines,2000,2000,kept
          A,Total disability,2000,2000,kept
          B,Total,2000,2000,kept
          B,Homeowners,2000,2000,rejected
    expect:
      format: csv
      rows: |
        insurer_id,line,excluded_by
        A,Homeowners,
        A,Total - All Lines,total_beside_its_lines
        A,Total disability,
        B,Total,
