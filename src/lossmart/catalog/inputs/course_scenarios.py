"""What is assumed of the market for a safety course."""

from lossmart.catalog.columns import Column, Input

COURSE_SCENARIOS = Input(
    "course_scenarios",
    (
        Column("scenario", "text", "key"),
        Column("total_riders", "number", "measure", aliases=("N",)),
        Column("basic_riders", "number", "measure", aliases=("e_B",)),
        Column("advanced_loss_per_exposure", "money", "measure", aliases=("c_E",)),
        Column("untrained_loss_per_exposure", "money", "measure", aliases=("c_N",)),
        Column("premium", "money", "measure", aliases=("P",)),
        Column("advanced_effectiveness", "number", "measure", is_optional=True, aliases=("rho_E",)),
        Column("basic_effectiveness", "number", "measure", is_optional=True, aliases=("rho_B",)),
        Column("alpha", "number", "measure"),
        Column("beta", "number", "measure"),
        Column("advanced_share", "number", "measure", aliases=("share_E",)),
    ),
    description="The market for a safety course. One row a scenario.",
    has_seed=True,
)
