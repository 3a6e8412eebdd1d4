"""A fleet's readings and its accidents."""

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
