models:
  - name: given_selections
    description: The rows of the `selections` input. A row that makes no sense stops the build.
  - name: matched_selections
    description: >-
      Each selection, once for each thing that it names, with whether it is the most specific.
  - name: applied_selections
    description: The most specific selection for each thing.
  - name: used_selections
    description: The selections that match something. Any other stops the build.
  - name: selected_origins
    description: The method `selected`, which takes each origin from the method chosen for it.
