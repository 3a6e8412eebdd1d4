"""The columns of each input. The reader knows nothing else about an input."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from lossmart._reference import squashed

Kind = Literal[
    "text",
    "identifier",
    "naic_code",
    "state",
    "statement_line",
    "year",
    "founding_year",
    "time",
    "number",
    "speed",
    "money",
    "count",
    "level",
    "choice",
]

# A key tells rows apart and may not be blank. Rows with one key must agree on their measures.
# A label only describes, so it may differ between duplicates.
Role = Literal["key", "measure", "label"]


@lru_cache(maxsize=4096)
def plain_name(header: str) -> str:
    """`Outcome ROA (%)` becomes `outcome_roa`."""
    return "_".join(re.findall(r"[^\W_]+", header.lower()))


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    role: Role
    #: Other spellings of a value, as `squashed` gives them, and the value that they stand for.
    vocabulary: Mapping[str, str] = field(default_factory=dict, compare=False)
    is_optional: bool = False
    #: A part of the key, within which all rows that give this column must agree on it.
    fixed_by: tuple[str, ...] = ()
    #: More marks of a missing value, in lower case.
    blanks: tuple[str, ...] = ()
    #: Other headers that stand for it.
    aliases: tuple[str, ...] = ()
    #: Its value in a file that has no such column.
    default: str | None = None


@dataclass(frozen=True)
class Input:
    name: str
    columns: tuple[Column, ...]
    #: Whether rows with one key and different measures are all kept, as a sensor's are.
    keys_may_repeat: bool = False
    #: Each stands for any number of columns that begin with its name, as `outcome_roa` does.
    families: tuple[Column, ...] = ()

    def including(self, headers: Iterable[str]) -> "Input":
        """With a column for each of these headers that belongs to a family."""
        names = set(map(plain_name, headers))
        members = [
            replace(family, name=name)
            for name in sorted(names - {column.name for column in self.columns})
            for family in self.families
            if name.startswith(f"{family.name}_")
        ]
        return replace(self, columns=(*self.columns, *members))

    def identity(self) -> list[str]:
        """The columns on which a row is another's duplicate."""
        return self.names("key") + (self.names("measure") if self.keys_may_repeat else [])

    def names(self, role: Role) -> list[str]:
        return [column.name for column in self.columns if column.role == role]


CAS_LINES = {
    "ppauto": "Private passenger auto",
    "comauto": "Commercial auto",
    "wkcomp": "Workers' compensation",
    "medmal": "Medical malpractice",
    "othliab": "Other liability",
    "prodliab": "Products liability",
}

SCHEDULE_P = Input(
    "schedule_p",
    (
        Column("insurer_id", "identifier", "key"),
        Column("insurer_name", "text", "label", is_optional=True),
        Column("line", "text", "key", CAS_LINES | {squashed(n): n for n in CAS_LINES.values()}),
        Column("accident_year", "year", "key"),
        Column("report_year", "year", "key"),
        Column("incurred_loss", "money", "measure"),
        Column("paid_loss", "money", "measure"),
        Column("earned_premium", "money", "measure"),
    ),
)

TELEMATICS = Input(
    "telematics",
    (
        Column("device_id", "identifier", "key"),
        Column("recorded_at", "time", "key"),
        Column("speed_mph", "speed", "measure"),
        Column("accel_x", "number", "measure", is_optional=True),
        Column("accel_y", "number", "measure", is_optional=True),
        Column("accel_z", "number", "measure", is_optional=True),
        Column("heading_degrees", "number", "measure", is_optional=True),
    ),
    keys_may_repeat=True,
)

ACCIDENTS = Input(
    "accidents",
    (
        Column("device_id", "identifier", "key"),
        Column("occurred_at", "time", "key"),
        Column("loss_amount", "money", "measure", is_optional=True),
    ),
)

_COMPANY = Column(
    "company_code", "naic_code", "key", aliases=("NAIC company code", "NAIC code", "cocode")
)
_GROUP = Column(
    "group_code",
    "naic_code",
    "label",
    is_optional=True,
    fixed_by=("company_code", "year"),
    aliases=("NAIC group code", "NAIC group number"),
)

STATE_PAGE = Input(
    "state_page",
    (
        _COMPANY,
        Column("company_name", "text", "label", is_optional=True, aliases=("Entity name",)),
        _GROUP,
        Column("group_name", "text", "label", is_optional=True),
        Column("year", "year", "key"),
        Column("state", "state", "key"),
        Column("line", "statement_line", "key"),
        Column("direct_premiums_written", "money", "measure"),
        Column("direct_losses_incurred", "money", "measure", aliases=("Direct incurred losses",)),
    ),
)

_FORMS = {
    squashed(form + ending): form
    for form in ("stock", "mutual", "reciprocal", "lloyds", "risk retention group")
    for ending in ("", " company", " insurer", " insurance company", " exchange")
}

FINANCIALS = Input(
    "financials",
    (
        _COMPANY,
        _GROUP,
        Column("year", "year", "key"),
        Column("domicile_state", "state", "measure", aliases=("State of domicile",)),
        Column(
            "organization_form",
            "text",
            "measure",
            _FORMS,
            aliases=("NAIC ownership structure", "Ownership structure"),
        ),
        Column("year_founded", "founding_year", "measure", is_optional=True, blanks=("0",)),
        Column("admitted_assets", "money", "measure", aliases=("Net total assets",)),
        Column("surplus", "money", "measure", aliases=("Surplus as regards policyholders",)),
        *(
            Column(name, "money", "measure", is_optional=True)
            for name in (
                *("total_assets", "net_income", "invested_assets", "common_stock"),
                *("preferred_stock", "real_estate", "mortgage_loans", "cash_and_short_term"),
            )
        ),
    ),
    families=(
        Column(
            "outcome",
            "number",
            "measure",
            {"true": "1", "false": "0"},
            is_optional=True,
            blanks=("#div/0!", "#num!", "inf", "-inf"),
        ),
    ),
)

NET_PREMIUMS = Input(
    "net_premiums",
    (
        _COMPANY,
        Column("year", "year", "key"),
        Column("line", "statement_line", "key"),
        Column("net_premiums_written", "money", "measure"),
    ),
)

LAW_ADOPTIONS = Input(
    "law_adoptions",
    (
        Column("state", "state", "key"),
        Column("adoption_year", "year", "measure", blanks=("0", "0.0", "never")),
    ),
)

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
        Column("incurred_loss", "money", "measure", is_optional=True, blanks=("open", "pending")),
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
)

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
)

INPUTS = {
    declared.name: declared
    for declared in (
        *(SCHEDULE_P, TELEMATICS, ACCIDENTS),
        *(STATE_PAGE, FINANCIALS, NET_PREMIUMS, LAW_ADOPTIONS),
        *(POLICY_YEARS, COURSE_SCENARIOS),
    )
}
