models:
  - name: insured_devices
    description: Each device with a trip or a period, numbered from 0.
  - name: sampled_trips
    description: Each trip's seconds of each behaviour, less those near an accident.
  - name: rated_accidents
    description: Each accident that the price rests on, with the trip whose rating it takes.
  - name: rated_exposure
    description: >-
      Miles and claims by device and period, or else by trip. Each row is rated on the first
      `rated_trips` of its device's trips.
  - name: fleet_experience
    description: One row with the totals to which the prices balance.
  - name: fitted_prices
    description: The list of devices in `price_fits`, as rows.
