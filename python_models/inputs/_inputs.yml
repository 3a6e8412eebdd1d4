models:
  - name: settings
    description: One row with every setting, from the defaults, then lossmart.yml, then `--vars`.
  - name: versions
    description: One row with the versions of the database format and of the software.
  - name: schedule_p_files
    description: One row a file of `schedule_p`, which says how to read it.
  - name: input_schedule_p
    description: Every row of those files, typed, with its place and its status.
  - name: telematics_files
    description: One row a file of `telematics`, which says how to read it.
  - name: input_telematics
    description: Every row of those files, typed, with its place and its status.
  - name: accidents_files
    description: One row a file of `accidents`, which says how to read it.
  - name: input_accidents
    description: Every row of those files, typed, with its place and its status.
  - name: state_page_files
    description: One row a file of `state_page`, which says how to read it.
  - name: input_state_page
    description: Every row of those files, typed, with its place and its status.
  - name: financials_files
    description: One row a file of `financials`, which says how to read it.
  - name: input_financials
    description: Every row of those files, typed, with its place and its status.
  - name: net_premiums_files
    description: One row a file of `net_premiums`, which says how to read it.
  - name: input_net_premiums
    description: Every row of those files, typed, with its place and its status.
  - name: law_adoptions_files
    description: One row a file of `law_adoptions`, which says how to read it.
  - name: input_law_adoptions
    description: Every row of those files, typed, with its place and its status.
  - name: policy_years_files
    description: One row a file of `policy_years`, which says how to read it.
  - name: input_policy_years
    description: Every row of those files, typed, with its place and its status.
  - name: course_scenarios_files
    description: One row a file of `course_scenarios`, which says how to read it.
  - name: input_course_scenarios
    description: Every row of those files, typed, with its place and its status.
