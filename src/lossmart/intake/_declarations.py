"""The columns of each input. The reader knows nothing else about an input."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["text", "identifier", "year", "time", "number", "money"]

# A key tells rows apart and may not be blank. Rows with one key must agree on their measures.
# A label only describes, so it may differ between duplicates.
Role = Literal["key", "measure", "label"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    role: Role
    #: Other spellings of a value, as `squashed` gives them, and the value that they stand for.
    vocabulary: Mapping[str, str] = field(default_factory=dict, compare=False)
    is_optional: bool = False


@dataclass(frozen=True)
class Input:
    name: str
    columns: tuple[Column, ...]
    #: Whether rows with one key and different measures are all kept, as a sensor's are.
    keys_may_repeat: bool = False

    def identity(self) -> list[str]:
        """The columns on which a row is another's duplicate."""
        return self.names("key") + (self.names("measure") if self.keys_may_repeat else [])

    def names(self, role: Role) -> list[str]:
        return [column.name for column in self.columns if column.role == role]


def squashed(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", name.lower())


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
        Column("speed_mph", "number", "measure"),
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

INPUTS = {declared.name: declared for declared in (SCHEDULE_P, TELEMATICS, ACCIDENTS)}
