models:
  - name: loss_legs
    description: >-
      One row a leg, less the seconds of a crash, with the loss in its last second. NaN is a loss of
      unknown size. It is empty if no loss has an amount.
  - name: loss_models
    description: One row for the selected model, as fold 0, and one for its refit without each fold.
  - name: loss_cells
    description: One row a fold, risk class and symbol, with its losses.
  - name: risk_class_rates
    description: One row a fold and risk class, with its rates for each second.
  - name: device_losses
    description: One row a device, with its expected and actual losses.
  - name: device_class_seconds
    description: One row a fold's model, device and risk class, with the expected seconds.
