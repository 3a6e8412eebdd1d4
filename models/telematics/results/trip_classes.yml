models:
  - name: trip_classes
    description: The class whose centre is nearest, in each clustering. One row a real trip.
    data_tests:
      - unique_key:
          arguments:
            columns: [trip_id]
    columns:
      - name: trip_id
        data_type: varchar
        description: '{{ doc("trip_id") }}'
      - name: state_class
        data_type: integer
        description: '{{ doc("state_class") }}'
      - name: behavior_class
        data_type: integer
        description: '{{ doc("behavior_class") }}'
      - name: is_simulated
        data_type: boolean
        description: '{{ doc("is_simulated") }}'
