"""How Superset reaches the database."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

from lossmart.errors import LossmartError
from lossmart.export.tables import PUBLIC_SCHEMAS

#: As a cache's timeout, it has Superset run the query every time.
NEVER_CACHED = -1

_TABLE = re.compile(rf"\b(from|join) (?=(?:{'|'.join(PUBLIC_SCHEMAS)})\.)")


@dataclass(frozen=True)
class Connection:
    """A database's absolute path, as Superset's machine spells it."""

    path: str

    def __post_init__(self) -> None:
        if not (PurePosixPath(self.path).is_absolute() or PureWindowsPath(self.path).is_absolute()):
            raise LossmartError(
                f'"{self.path}" is not an absolute path, and Superset needs one, such as '
                "/data/lossmart.duckdb."
            )
        if self.path.endswith(("/", "\\")) or not self.file_name:
            raise LossmartError(f"{self.path} is a folder. Name the database's file in it.")
        if "?" in self.path or not self.path.isprintable():
            raise LossmartError(
                f"{self.path!r} has a question mark or an unprintable character, which Superset's "
                "address of a database cannot hold. Rename the file or its folder."
            )

    @property
    def file_name(self) -> str:
        return PureWindowsPath(self.path).name  # It takes both kinds of slash.

    @property
    def uuid(self) -> UUID:
        """Each path has its own, so one database's import never touches another's."""
        return uuid5(NAMESPACE_URL, f"lossmart:{self.path}")

    @property
    def slug(self) -> str:
        """The end of the dashboard's address."""
        return f"lossmart-{self.uuid.hex[:8]}"

    def qualified(self, sql: str) -> str:
        """DuckDB names a database for its file, so reserves.duckdb makes `reserves` ambiguous."""
        catalog = self.file_name.lstrip(".").partition(".")[0].lower()
        return _TABLE.sub(rf"\1 {catalog}.", sql) if catalog in PUBLIC_SCHEMAS else sql

    def config(self) -> dict[str, Any]:
        """Return Superset's record of a connection that reads this one file, and writes none."""
        connect_args = {"read_only": True, "config": {"enable_external_access": False}}
        return {
            "database_name": f"{self.file_name[:200]} ({self.slug})",
            "sqlalchemy_uri": f"duckdb:///{self.path}",
            "cache_timeout": NEVER_CACHED,
            "expose_in_sqllab": True,
            "allow_run_async": False,
            "allow_ctas": False,
            "allow_cvas": False,
            "allow_dml": False,
            "allow_file_upload": False,
            "extra": {"engine_params": {"connect_args": connect_args}},
            "uuid": str(self.uuid),
        }
