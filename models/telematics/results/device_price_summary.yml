models:
  - name: device_price_summary
    description: What the recommended prices rest on. One row, or none if there is no device.
    data_tests:
      - unique_key:
          arguments:
            columns: [devices]
      - finite_numbers
    columns:
      - name: claims_input
        data_type: varchar
        description: >-
          The input that gave the claims, `device_periods` or `accidents`. NULL if there is neither.
      - name: devices
        data_type: integer
        description: The devices that are priced.
      - name: miles
        data_type: double
        description: The miles that the claims arose from.
      - name: claims
        data_type: bigint
        description: The claims.
      - name: mean_claim
        data_type: double
        description: The mean cost of those that have an amount, in dollars.
      - name: premium_per_mile
        data_type: double
        description: >-
          The fleet's losses a mile, in dollars. A claim with no amount counts at the mean.
      - name: is_flat
        data_type: boolean
        description: >-
          Whether every device has one price, for lack of evidence. `audit.skipped` then says why.
      - name: driving_slope
        data_type: double
        description: >-
          The slope of held-out devices' log claim rates on what their driving predicted. It is 1
          where the predictions are right as they stand.
      - name: driving_z_score
        data_type: double
        description: How many standard errors that evidence is from none.
      - name: driving_weight
        data_type: double
        description: >-
          The share of the behaviours' estimated effects that the price keeps, from 0 to 1.
      - name: own_claims_variance
        data_type: double
        description: The variance among devices of the factor that driving leaves unexplained.
      - name: own_claims_z_score
        data_type: double
        description: The root of the likelihood ratio against a variance of 0.
      - name: own_claims_weight
        data_type: double
        description: The share of that variance that the price uses, from 0 to 1.
