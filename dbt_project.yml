name: lossmart
profile: lossmart

model-paths: [models, python_models]
test-paths: [tests/dbt]
clean-targets: [target, logs]
require-dbt-version: ">=1.11.0"

# A user's project may refer to the public models alone.
restrict-access: true

flags:
  send_anonymous_usage_stats: false
  version_check: false
  # A test that needs `audit` must not run when only an analysis is selected.
  indirect_selection: cautious
  require_generic_test_arguments_property: true

# Every setting's default. docs/settings.md describes them. Models read a setting through the
# `setting` macro, because var() cannot see lossmart.yml.
vars:
  input_dir: null
  seed: 1
  threads: null
  memory_limit: null
  max_rejected_share: 0.01
  store_positions: false
  significance_level: 0.05
  min_year_share: 0.1

  # reserves
  valuation_date: null
  origin_grain: year
  development_grain: year
  loss_run_date: null
  backtest_valuations: 3
  tail: auto
  incurred_includes_ibnr: null
  link_average: volume
  latest_links: null
  reserve_simulations: 999
  max_factor_leverage: 20
  max_development_factor: 100
  max_loss_ratio: 3
  max_relative_error: 1
  max_reserve_multiple: 10
  max_fitted_tail: 1.25
  min_revision_lag: 1
  max_revision_lag: 6
  min_accident_years: 2
  min_residual_degrees: 5
  kink_year: null
  bootstrap_draws: 999
  icm_scales: [1, 5, 10]
  min_variance_bandwidth: 0.5
  max_variance_bandwidth: 5
  variance_bandwidths: 10
  variance_curve_points: 50
  max_hindsight_lag: 5
  outcome_lag: 9

  # telematics
  readings_per_shard: 3000000
  store_trip_seconds: true
  max_speed_mph: 200
  max_gap_seconds: 300
  stopped_below_mph: 1
  max_stop_seconds: 120
  min_trip_seconds: 300
  max_trip_hours: 168
  speed_bands_mph: [35, 50, 80]
  hard_brake_mph: 7
  big_turn_degrees: 7.5
  big_turn_percentile: null
  long_drive_seconds: 7200
  min_hidden_states: 2
  max_hidden_states: 9
  hmm_starts: 8
  hmm_max_iterations: 2000
  hmm_tolerance: 0.00000001
  min_trip_classes: 2
  max_trip_classes: 6
  validation_folds: 5
  accident_lookback_seconds: 10
  accident_aftermath_seconds: 10
  accident_grace_seconds: 30
  running_class_seconds: 60
  simulated_copies: 100
  simulated_hard_brake_risk: 0.0008
  simulated_big_turn_risk: 0.00001
  simulated_base_risk: 0.0000005
  min_risk_classes: 1
  max_risk_classes: 5
  risk_class_criterion: bic
  loss_hmm_starts: 4
  cell_prior_accidents: 10
  class_prior_accidents: 1
  min_devices_with_claims: 10
  behavior_prior_sd: 0.15
  price_own_claims: true

  # diversification
  min_state_line_premium: 100000
  min_outlier_observations: 5
  outlier_deviations: 2.33
  risk_window_years: 5
  min_risk_observations: 5
  min_correlation_pairs: 10
  shrinkage_pairs: 50
  max_unrated_share: 0.05
  ratio_bootstrap_draws: 999
  min_book_coverage: 0.5
  min_interval_insurers: 3
  min_backtest_insurers: 20
  max_mix_change: 0.2
  min_mix_margin: null
  mix_backtest_books: 2000
  tail_risk_return_period: 100
  tail_risk_simulations: 50000
  min_tail_risk_observations: 20
  top_pairs: 10
  top_correlations: 20
  top_expansions: 10
  expansion_share: 0.05
  first_described_year: null
  last_described_year: null
  histogram_bins: 40
  histogram_limit: 2
  fitted_state: null
  fitted_line: null
  loss_distributions: [
    burr, burr12, expon, fisk, gamma, genextreme, gengamma, invgamma, invgauss, lognorm, lomax,
    weibull_min
  ]
  min_expected_count: 5
  roa_window_years: 5
  largest_percents: [90, 80, 70, 60, 50]
  size_groups: 10

  # law
  min_admitted_assets: 1000000
  first_panel_year: null
  last_panel_year: null
  winsorized_share: 0
  mutual_forms: [mutual]
  law_controls: [log_assets, log_age, hhi_state, hhi_line]
  early_adoption_before: 1996
  law_bootstrap_draws: 9999
  webb_below_clusters: 12
  min_compared_states: 2
  min_reliable_states: 6
  control_states: never_treated
  group_time_covariates: []
  relative_magnitudes: [0.25, 0.5, 1, 1.5, 2]
  sensitivity_years: 5
  detection_power: 0.8

  # discounts
  numeric_ratings: []
  categorical_ratings: []
  max_numbered_levels: 20
  max_rating_levels: 300
  max_exact_levels: 100
  matching_bands: 20
  min_matched_share: 0.5
  course_effect_years: 3
  max_years_since_course: 6
  course_bootstrap_draws: 999
  min_riders_with_claims: 5
  max_overall_discount: 0.15
  discount_curve_points: 151
  rider_scenario: null
  rider_discount_basis: break_even
  max_rider_discount: 0.1
  given_base_frequency: null
  given_carry_over: null
  given_shape: null
  max_claims_in_year: 2000
  frequency_trend: null
  severity_trend: null
  min_trend_years: 3
  large_loss_cap: null
  large_loss_quantile: 0.99
  min_severity_policies: 10
  claim_development: []
  loss_development: []
  claim_expense_ratio: 0
  fixed_expense: 0
  variable_expense_ratio: null
  profit_margin: 0

seeds:
  lossmart:
    +database: work

# These concern Lossmart's own code and commands, and so stay out of a user's project.
unit_tests:
  lossmart: &standalone
    +enabled: "{{ target.name == 'lossmart_standalone' }}"

exposures:
  lossmart:
    <<: *standalone

models:
  lossmart:
    # Working tables go to a second file, so that the database holds the public tables alone.
    # In a user's project they go to a schema of their own: see macros/package/names.sql.
    +materialized: lossmart_working_table
    +database: work
    scoring:
      <<: *standalone
      +materialized: lossmart_scoring_step
    core:
      <<: &public
        +materialized: table
        +database: lossmart
        +access: public
        +contract: {enforced: true}
        +persist_docs: {relation: true, columns: true}
      +schema: core
    audit:
      <<: *public
      +schema: audit
      +tags: [audit]
    reserves:
      +tags: [reserves]
      results:
        <<: *public
        +schema: reserves
    telematics:
      +tags: [telematics]
      results:
        <<: *public
        +schema: telematics
    diversification:
      +tags: [diversification]
      results:
        <<: *public
        +schema: diversification
    law:
      +tags: [law]
      results:
        <<: *public
        +schema: law
    discounts:
      +tags: [discounts]
      results:
        <<: *public
        +schema: discounts
