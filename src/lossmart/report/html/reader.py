"""The database as one analysis sees it: its tables and its settings."""

import json
from functools import cached_property
from statistics import NormalDist
from typing import Any

import duckdb

from lossmart.report.html.content import Row

#: What a query raises where an older database lacks a table or a column.
LACKING = (duckdb.CatalogException, duckdb.BinderException)


class Reader:
    def __init__(self, session: duckdb.DuckDBPyConnection, analysis: str) -> None:
        self._session = session
        self._analysis = analysis

    def rows(self, sql: str, *parameters: Any) -> list[Row]:
        result = self._session.execute(sql, parameters)
        names = [column[0] for column in result.description]
        return [Row(**dict(zip(names, values, strict=True))) for values in result.fetchall()]

    def rows_if_present(self, sql: str, *parameters: Any) -> list[Row]:
        """For what a result can do without."""
        try:
            return self.rows(sql, *parameters)
        except LACKING:
            return []

    def leading(self, limit: int, which: str, sql: str, *parameters: Any) -> tuple[list[Row], str]:
        """The first rows of an ordered query, and a sentence if there are more."""
        (whole,) = self.rows(f"select count(*) as size from ({sql})", *parameters)
        cut = f"Only {limit:,} of {whole.size:,} are here: {which}. The database has them all."
        return self.rows(f"{sql} limit {limit}", *parameters), cut if whole.size > limit else ""

    @cached_property
    def builds(self) -> list[Row]:
        """Oldest first."""
        builds = self.rows("from audit.build order by built_at")
        for build in builds:
            build.analyses = [name for name in (build.analyses or "").split(", ") if name]
            build.settings = json.loads(build.settings or "{}")
        return builds

    @cached_property
    def build(self) -> Row | None:
        """The one that made this analysis. After `--only`, each has settings of its own."""
        return next((build for build in self.builds if self._analysis in build.analyses), None)

    def setting(self, name: str) -> Any:
        return self.build.settings.get(name) if self.build else None

    @property
    def significance(self) -> float:
        return float(self.setting("significance_level") or 0.05)

    @property
    def level(self) -> str:
        """That of the intervals, such as 95%."""
        return f"{100 * (1 - self.significance):g}%"

    @property
    def normal_quantile(self) -> float:
        return NormalDist().inv_cdf(1 - self.significance / 2)
