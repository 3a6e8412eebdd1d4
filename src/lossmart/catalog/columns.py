"""How an input and its columns are declared. The reader knows nothing else about an input."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

Kind = Literal[
    "text",
    "identifier",
    "naic_code",
    "state",
    "statement_line",
    "year",
    "founding_year",
    "date",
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

# Whether an amount is the total so far, or what one period added to it.
Basis = Literal["cumulative", "incremental"]


@lru_cache(maxsize=4096)
def squashed(name: str) -> str:
    """Return a name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", name.lower())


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
    #: Whether an unreadable cell counts as missing, and its row is kept. That is safe only where
    #: every model takes a missing value for unknown, and never for none or for a default.
    is_dispensable: bool = False
    #: Whether a time may be a date alone. The column `NAME_is_date` then says which rows have one.
    may_be_date: bool = False
    #: Whether a year is that of a valuation, for which 1 January could mean either of two years.
    is_valuation: bool = False
    #: Whether it builds up as an origin period develops, and so may be given as increments.
    has_basis: bool = False
    #: The columns from which it is derived in a file that lacks it. Other files' are not read.
    derived_from: tuple[str, ...] = ()


@dataclass(frozen=True)
class Input:
    name: str
    columns: tuple[Column, ...]
    #: Whether rows with one key and different measures are all kept, as a sensor's are.
    keys_may_repeat: bool = False
    #: Whether equal rows may all count, as equal payments do. Its own checks find the duplicates.
    rows_may_repeat: bool = False
    #: Each stands for any number of columns that begin with its name, as `outcome_roa` does.
    families: tuple[Column, ...] = ()
    #: What the reader works out about each row, and no file gives.
    derived: tuple[Column, ...] = ()
    #: What one row is, for the manual and for dbt's lineage.
    description: str = ""
    #: The tables in `core` that hold its rows.
    core_tables: tuple[str, ...] = ()
    #: The model that counts the rows left out of those tables, for `audit.exclusions`.
    exclusions_model: str | None = None
    #: Whether a seed of published figures stands in for it when it is absent.
    has_seed: bool = False
    #: Whether the demo's file is invented, or holds real figures that are public.
    demo_origin: Literal["synthetic", "public"] = "synthetic"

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
