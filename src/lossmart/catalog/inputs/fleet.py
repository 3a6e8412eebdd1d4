"""A fleet's readings, its accidents, and its miles and claims by period."""

from lossmart.catalog.columns import Column, Input

TELEMATICS = Input(
    "telematics",
    (
        Column("device_id", "identifier", "key"),
        Column("recorded_at", "time", "key"),
        Column("speed_mph", "speed", "measure", derived_from=("latitude", "longitude")),
        Column("accel_x", "number", "measure", is_optional=True, is_dispensable=True),
        Column("accel_y", "number", "measure", is_optional=True, is_dispensable=True),
        Column("accel_z", "number", "measure", is_optional=True, is_dispensable=True),
        Column("heading_degrees", "number", "measure", is_optional=True, is_dispensable=True),
        Column("latitude", "number", "label", is_optional=True, aliases=("lat",)),
        Column("longitude", "number", "label", is_optional=True, aliases=("lon", "lng", "long")),
    ),
    keys_may_repeat=True,
    core_tables=("positions",),
    description="A fleet's readings. One row a device and time.",
    exclusions_model="telematics_exclusions",
)

ACCIDENTS = Input(
    "accidents",
    (
        Column("device_id", "identifier", "key"),
        Column("occurred_at", "time", "key", may_be_date=True),
        Column("loss_amount", "money", "measure", is_optional=True, is_dispensable=True),
    ),
    description="A fleet's accidents. One row a device and time.",
    core_tables=("accidents",),
)

DEVICE_PERIODS = Input(
    "device_periods",
    (
        Column("device_id", "identifier", "key"),
        Column("period_start", "date", "key", aliases=("period", "start_date")),
        Column("miles", "number", "measure", aliases=("mileage", "miles_driven")),
        Column("claim_count", "count", "measure", aliases=("claims",)),
        Column("incurred_loss", "money", "measure", is_optional=True, is_dispensable=True),
    ),
    description="A fleet's miles and claims. One row a device and period.",
    core_tables=("device_periods",),
    exclusions_model="device_period_exclusions",
)
