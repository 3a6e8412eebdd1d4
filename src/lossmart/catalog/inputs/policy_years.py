"""A panel of policies and their claims."""

from lossmart.catalog.columns import Column, Input

_COURSES = {
    word + ending: course
    for course, words in (
        ("basic", ("basic", "brc")),
        ("advanced", ("advanced", "experienced", "erc")),
    )
    for word in words
    for ending in ("", "course", "ridercourse")
}

POLICY_YEARS = Input(
    "policy_years",
    (
        Column("policy_id", "identifier", "key"),
        Column("year", "year", "key"),
        Column("claim_count", "count", "measure"),
        Column("exposure", "number", "measure", is_optional=True, default="1"),
        Column(
            "incurred_loss",
            "money",
            "measure",
            is_optional=True,
            blanks=("open", "pending"),
            is_dispensable=True,
        ),
        Column("earned_premium", "money", "measure", is_optional=True, is_dispensable=True),
        Column("base_frequency", "number", "measure", is_optional=True),
        Column(
            "course",
            "choice",
            "measure",
            _COURSES,
            is_optional=True,
            blanks=("no", "untrained", "0", "-"),
        ),
        Column("course_year", "year", "measure", is_optional=True, blanks=("0", "0.0", "-")),
    ),
    families=(Column("rating", "level", "measure", is_optional=True),),
    description="Claims and ratings. One row a policy and year.",
    core_tables=("policy_years", "policy_ratings"),
    exclusions_model="policy_year_exclusions",
)
