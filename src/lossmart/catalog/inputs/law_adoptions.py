"""When each state adopted a law."""

from lossmart.catalog.columns import Column, Input

LAW_ADOPTIONS = Input(
    "law_adoptions",
    (
        Column("state", "state", "key"),
        Column("adoption_year", "year", "measure", blanks=("0", "0.0", "never")),
    ),
    description="The year in which a law was adopted. One row a state.",
    has_seed=True,
)
