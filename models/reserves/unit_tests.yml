unit_tests:
  - name: cells_never_difference_across_a_gap
    model: reserve_cells
    given:
      - input: ref('settings')
        rows:
          - {min_revision_lag: 1, max_revision_lag: 4, max_hindsight_lag: 1, outcome_lag: 3}
      - input: ref('yearly_cells')
        format: csv
        rows: |
          insurer_id,line,accident_year,report_year,incurred_loss,paid_loss,earned_premium
          A,Auto,2000,2000,100,0,200
          A,Auto,2000,2001,90,40,200
          A,Auto,2000,2003,80,70,200
          A,Auto,2000,2004,65,65,200
          A,Auto,2001,2001,50,10,0
          A,Auto,2001,2002,50,20,0
          A,Auto,2001,2003,,30,0
    expect:
      format: csv
      rows: |
        accident_year,report_year,payments,prior_reserve,reserve,realized_reserve,revision_excluded_by,hindsight_excluded_by
        2000,2000,,,100,80,lag_out_of_range,
        2000,2001,40,100,50,40,,
        2000,2003,,,10,10,year_before_missing,lag_out_of_range
        2000,2004,-5,10,0,0,,lag_out_of_range
        2001,2001,,,40,,lag_out_of_range,outcome_unknown
        2001,2002,10,40,30,,premium_not_positive,outcome_unknown
        2001,2003,10,30,,,loss_missing,lag_out_of_range

  - name: revisions_sum_dollars_before_dividing
    model: reserve_revisions
    given:
      - input: ref('reserve_cells')
        format: csv
        rows: |
          insurer_id,line,accident_year,report_year,earned_premium,payments,prior_reserve,reserve,revision_excluded_by
          A,Auto,2000,2001,900,90,450,360,
          B,Auto,2000,2001,100,110,50,40,
          C,Auto,2000,2001,-50,10,10,0,premium_not_positive
      - input: ref('reserve_scope_members')
        rows:
          - {scope: industry, scope_id: all, insurer_id: A, line: Auto}
          - {scope: industry, scope_id: all, insurer_id: B, line: Auto}
          - {scope: industry, scope_id: all, insurer_id: C, line: Auto}
    expect:
      rows:
        - {insurers: 2, payment_ratio: 0.2, prior_reserve_ratio: 0.5, reserve_ratio: 0.4}

  - name: hindsight_has_no_beta_where_nothing_was_booked
    model: reserve_hindsight
    given:
      - input: ref('reserve_cells')
        format: csv
        rows: |
          insurer_id,line,accident_year,report_year,reserve,realized_reserve
          A,Auto,2000,2000,0,5
          A,Auto,2000,2001,30,10
          A,Auto,2001,2001,70,80
      - input: ref('reserve_scope_members')
        rows:
          - {scope: insurer, scope_id: A, insurer_id: A, line: Auto}
    expect:
      rows:
        - {report_year: 2000, hindsight_beta: null}
        - {report_year: 2001, hindsight_beta: 0.9}

  - name: factors_count_zero_as_a_value_and_never_look_ahead
    model: chain_ladder_factors
    given:
      - input: ref('reserve_cells')
        format: csv
        rows: |
          insurer_id,line,accident_year,report_year,development_lag,prior_paid_loss,paid_loss
          A,Auto,2000,2000,0,,100
          A,Auto,2000,2001,1,100,150
          A,Auto,2000,2002,2,150,150
          A,Auto,2001,2001,0,,0
          A,Auto,2001,2002,1,0,50
    expect:
      rows:
        - {report_year: 2001, from_lag: 0, factor: 1.5}
        - {report_year: 2002, from_lag: 0, factor: 2}
        - {report_year: 2002, from_lag: 1, factor: 1}

  - name: macks_rule_repeats_over_steps_with_one_link
    model: chain_ladder_steps
    given:
      - input: ref('chain_ladder_factors')
        format: csv
        rows: |
          insurer_id,line,report_year,from_lag,volume,factor,variance
          A,Falling,2005,0,1,1,16
          A,Falling,2005,1,1,1,8
          A,Falling,2005,2,1,1,
          A,Falling,2005,3,1,1,
          A,Rising,2005,0,1,1,8
          A,Rising,2005,1,1,1,16
          A,Rising,2005,2,1,1,
          A,Rising,2005,3,1,1,
    expect:
      format: csv
      rows: |
        line,from_lag,variance
        Falling,0,16
        Falling,1,8
        Falling,2,4
        Falling,3,2
        Rising,0,8
        Rising,1,16
        Rising,2,8
        Rising,3,4

  - name: only_accident_years_with_a_reserve_count_toward_a_regression
    model: regression_scopes
    given:
      - input: ref('settings')
        rows:
          - {min_accident_years: 3}
      - input: ref('reserve_scopes')
        rows:
          - {scope: insurer, scope_id: enough}
          - {scope: insurer, scope_id: thin}
      - input: ref('reserve_revisions')
        format: csv
        rows: |
          scope,scope_id,accident_year,prior_reserve_ratio,reserve_ratio
          insurer,enough,2000,0.5,0
          insurer,enough,2001,0,0.5
          insurer,enough,2002,-0.5,0
          insurer,thin,2000,0.5,0.4
          insurer,thin,2000,0.4,0.3
          insurer,thin,2001,0.5,0.4
          insurer,thin,2002,0,0
    expect:
      rows:
        - {scope_id: enough, skip_reason: null}
        - {scope_id: thin, skip_reason: "Only 2 accident years have a reserve, and 3 are needed."}
