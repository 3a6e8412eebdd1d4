name: warehouse
profile: warehouse

flags:
  send_anonymous_usage_stats: false

vars:
  lossmart:
    # To read files in place of a model, take out `inputs` and write `input_dir: files`.
    inputs:
      schedule_p: "ref('losses')"
