models:
  - name: device_prices
    description: The recommended price. One row a device that has a trip or a period.
    data_tests:
      - unique_key:
          arguments:
            columns: [device_id]
      - finite_numbers
    columns:
      - name: device_id
        data_type: varchar
        description: '{{ doc("device_id") }}'
      - name: relativity
        data_type: double
        description: >-
          Its expected claims a mile, over the fleet's. Weighted by `miles`, the mean is 1. It is 1
          throughout where `device_price_summary` has `is_flat`.
      - name: ci_low
        data_type: double
        description: >-
          The lower end of the interval for the device's true relativity. NULL with fewer than
          `min_devices_with_claims`.
      - name: ci_high
        data_type: double
        description: The upper end.
      - name: credibility
        data_type: double
        description: >-
          The weight that the price gives to the device's own driving and claims, from 0 for a flat
          price to 1.
      - name: premium_per_mile
        data_type: double
        description: >-
          The pure premium in dollars, which is the relativity times the fleet's losses a mile. NULL
          if no claim has an amount.
      - name: raised_by
        data_type: varchar
        description: >-
          What raises its price by 1% or more, the largest first. A behaviour is named only if the
          device's sample has more of it than the fleet's. NULL if nothing does.
      - name: own_claims_factor
        data_type: double
        description: What its own claims multiply its price by.
      - name: sampled_miles
        data_type: double
        description: The miles of its trips.
      - name: miles
        data_type: double
        description: >-
          The miles that its claims arose from: those of its periods, or else of its trips. NULL if
          it has no claims record.
      - name: claims
        data_type: bigint
        description: Its claims in those miles.
