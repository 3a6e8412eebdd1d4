"""The recommended price of each device. docs/device-prices.md gives the method."""
