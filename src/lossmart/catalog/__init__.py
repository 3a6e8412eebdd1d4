"""What Lossmart knows of each input and each analysis: columns, settings, needs and origin."""
