"""The database as one analysis sees it: its tables and its settings."""

import json
from functools import cached_property
from statistics import NormalDist
from types import SimpleNamespace
from typing import Any

import duckdb

Row = SimpleNamespace

#: What a query raises where an older database lacks a table or a column.
MISSING_TABLE_OR_COLUMN = (duckdb.CatalogException, duckdb.BinderException)


class Reader:
    """Runs queries for one analysis, and knows the settings that it was built with."""

    def __init__(self, session: duckdb.DuckDBPyConnection, analysis: str) -> None:
        self._session = session
        self.analysis = analysis

    def rows(self, sql: str, *parameters: Any) -> list[Row]:
        """Return a query's rows, with each column as an attribute."""
        result = self._session.execute(sql, parameters)
        names = [column[0] for column in result.description]
        return [Row(**dict(zip(names, values, strict=True))) for values in result.fetchall()]

    def rows_if_present(self, sql: str, *parameters: Any) -> list[Row]:
        """Return a query's rows, or none if the database lacks a table or column that it reads."""
        try:
            return self.rows(sql, *parameters)
        except MISSING_TABLE_OR_COLUMN:
            return []

    def row(self, sql: str) -> Row | None:
        """Return a query's first row, or None if it has none."""
        return next(iter(self.rows(sql)), None)

    def row_if_present(self, sql: str) -> Row | None:
        """Return a query's first row, or None if it has none or the database lacks its table."""
        return next(iter(self.rows_if_present(sql)), None)

    def has_table(self, schema: str, table: str) -> bool:
        """Tell whether the database has a table, without a query that could fail."""
        listed = "from duckdb_tables() where schema_name = ? and table_name = ?"
        return bool(self.rows(listed, schema, table))

    def first_rows(
        self, limit: int, which: str, sql: str, *parameters: Any
    ) -> tuple[list[Row], str]:
        """Return the first rows of an ordered query, and a sentence to show if there are more.

        `which` says in words which rows come first, such as "the largest insurers".
        """
        (whole,) = self.rows(f"select count(*) as size from ({sql})", *parameters)
        cut = f"Only {limit:,} of {whole.size:,} are here: {which}. The database has them all."
        return self.rows(f"{sql} limit {limit}", *parameters), cut if whole.size > limit else ""

    @cached_property
    def builds(self) -> list[Row]:
        """The rows of `audit.build`, oldest first."""
        builds = self.rows("from audit.build order by built_at")
        for build in builds:
            build.analyses = [name for name in (build.analyses or "").split(", ") if name]
            build.settings = json.loads(build.settings or "{}")
        return builds

    @cached_property
    def build(self) -> Row | None:
        """The build that made this analysis. After `--only`, each has settings of its own."""
        return next((build for build in self.builds if self.analysis in build.analyses), None)

    @cached_property
    def inputs(self) -> dict[str, Row]:
        """The origins and the number of rows of each input that was read."""
        rows = self.rows_if_present("""
            select input, list(distinct origin) as origins, sum(rows_read) as size
            from audit.inputs group by input
        """)
        return {row.input: row for row in rows}

    def setting(self, name: str) -> Any:
        """Return the value that a setting had when this analysis was built."""
        return self.build.settings.get(name) if self.build else None

    @property
    def significance(self) -> float:
        """The significance level of the build's verdicts."""
        return float(self.setting("significance_level") or 0.05)

    @property
    def confidence(self) -> str:
        """The confidence level of the build's intervals, as text such as 95%."""
        return f"{100 * (1 - self.significance):g}%"

    @property
    def normal_quantile(self) -> float:
        """The number of standard errors on each side of a normal interval."""
        return NormalDist().inv_cdf(1 - self.significance / 2)

    def normal_interval(self, estimate: float, std_error: float) -> tuple[float, float]:
        """Return the ends of a normal interval at the build's confidence level."""
        margin = self.normal_quantile * std_error
        return estimate - margin, estimate + margin
