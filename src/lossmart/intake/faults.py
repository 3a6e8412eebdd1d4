"""Find what in an input's rows stops a build, and say where it is and what to do."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Column, Input
from lossmart.intake.config import CONFIG_FILE
from lossmart.intake.layout import FileLayout, with_found_columns
from lossmart.intake.limits import YEAR_SPAN
from lossmart.intake.rows import ANOTHER_HEADER, SAME_HEADER, TOTAL_ROW, loaded_rows
from lossmart.intake.values import SQL_TYPES

_SHOWN_FILES = 5


@dataclass(frozen=True)
class RowCounts:
    """What became of the rows of one file."""

    read: int = 0
    duplicate: int = 0
    rejected: int = 0
    #: Those of the rejected that are totals or repeat the header.
    without_data: int = 0
    #: Cells that count as missing, in rows that were not rejected.
    unreadable_cells: int = 0


class LoadedInput:
    """An input's loaded table, with its `counts` by file, its rejected rows and its faults."""

    def __init__(
        self,
        session: DuckDBPyConnection,
        table: str,
        declared: Input,
        layouts: Sequence[FileLayout],
    ) -> None:
        self._session = session
        self._table = table
        self._declared = with_found_columns(declared, layouts)
        self._row_word = {
            layout.file: "line" if layout.format in ("text", "gpx") else "row" for layout in layouts
        }
        self._layouts = layouts
        rows = loaded_rows(session, table, layouts)

        def by_file(condition: str, total: str = "count(*)") -> Counter[str]:
            found = rows.filter(condition).aggregate(f"source_file, {total}", "source_file")
            return Counter(dict(found.fetchall()))

        # With a query for each count, DuckDB passes over the blocks that have no such row.
        counted = [
            by_file("true"),
            by_file("status = 'duplicate'"),
            by_file("status = 'rejected'"),
            by_file(f"rejection.reason in ('{SAME_HEADER}', '{TOTAL_ROW}')"),
            by_file(
                "unreadable_cells is not null and status <> 'rejected'",
                "sum(len(unreadable_cells))",
            ),
        ]
        files = [*self._row_word, *counted[0]]
        self.counts = {file: RowCounts(*(one[file] for one in counted)) for file in files}

    def rejections(self, file: str, limit: int | None) -> list[str]:
        """Describe up to `limit` of a file's rejected rows, those that held data first."""
        rows = self._session.execute(
            f"""
            select source_line, rejection.* from {self._table}
            where source_file = ? and status = 'rejected'
            order by rejection.reason in ('{SAME_HEADER}', '{TOTAL_ROW}'), source_line limit ?
            """,
            [file, limit],
        ).fetchall()
        return self._described_rows(file, rows)

    def unreadable_cells(self, file: str, limit: int | None, column: str = "") -> list[str]:
        """Describe up to `limit` of a file's cells that count as missing, or of one column's."""
        rows = self._session.execute(
            f"""
            select source_line, column_name, value, reason from ({self._cells()})
            where source_file = $file and $column in ('', column_name) order by all limit $limit
            """,
            {"file": file, "column": column, "limit": limit},
        ).fetchall()
        return self._described_rows(file, rows)

    def _cells(self) -> str:
        return f"""
            select source_file, source_line, unnest(unreadable_cells, recursive := true)
            from {self._table} where unreadable_cells is not null and status <> 'rejected'
        """

    def _described_rows(self, file: str, rows: Sequence[tuple[int, str, str, str]]) -> list[str]:
        messages = []
        for line, column, value, reason in rows:
            place = self._place(file, line) + (f", {column}" if column else "")
            full_stop = "" if reason.endswith("?") else "."
            messages.append(f'{place}: "{value}" {reason}{full_stop}')
        return messages

    def faults(self, max_rejected_share: float) -> list[str]:
        """Return a message for everything that stops a build."""
        if other_headers := self._other_headers():
            return other_headers  # The rows below them were misread, so other faults mean little.
        faults = self.too_many_rejections(max_rejected_share)
        faults += self._too_many_unreadable_cells(max_rejected_share)
        for column in self._declared.columns:
            if column.kind == "count":
                faults += self._blanks_for_zeros(column.name)
            if column.kind == "year" and column.role == "key":
                faults += self._long_span(column.name)
            is_given = any(layout.gives(column.name) for layout in self._layouts)
            if self._layouts and not (is_given or column.is_optional):
                faults.append(
                    f"{self._layouts[0].file}: neither it nor another file of "
                    f"{self._declared.name} gives {column.name}. Add one that does, or write "
                    f'"{column.name}: HEADER" or "{column.name}: {{value: NA}}" among its columns '
                    f"in {CONFIG_FILE}."
                )
        return faults + (self._conflict() or self._disagreements())

    def too_many_rejections(self, max_share: float) -> list[str]:
        """Describe each file in which more than this share of the rows is unreadable."""
        files = []
        for file, counts in self.counts.items():
            if counts.read and (counts.rejected - counts.without_data) / counts.read > max_share:
                files.append((file, counts))
        faults = [
            f"{self.rejections(file, 1)[0]}\n{counts.rejected:,} of {counts.read:,} rows "
            f"{'is' if counts.rejected == 1 else 'are'} unreadable (the limit is "
            f"{100 * max_share:g}%). `lossmart check --all` lists them all."
            for file, counts in files[:_SHOWN_FILES]
        ]
        if len(files) > _SHOWN_FILES:
            faults.append(f"{len(files) - _SHOWN_FILES:,} more files are over the limit.")
        return faults

    def _too_many_unreadable_cells(self, max_share: float) -> list[str]:
        """One cell is a slip, even in a short file. Many mean that the column is misunderstood."""
        if not any(counts.unreadable_cells for counts in self.counts.values()):
            return []
        found = self._session.execute(f"""
            select source_file, column_name, count(*) from ({self._cells()})
            group by all order by all
        """).fetchall()
        over = [
            (file, column, cells)
            for file, column, cells in found
            if cells > max(max_share * self.counts[file].read, 1 if max_share else 0)
        ]
        return [
            f"{self.unreadable_cells(file, 1, column)[0]}\n{column} is unreadable in {cells:,} of "
            f"{self.counts[file].read:,} rows (the limit is {100 * max_share:g}%). "
            "`lossmart check --all` lists them all."
            for file, column, cells in over[:_SHOWN_FILES]
        ]

    def _long_span(self, name: str) -> list[str]:
        found = self._session.execute(f"""
            select min(({name}, source_file, source_line)), max(({name}, source_file, source_line))
            from {self._table} where status = 'kept' having max({name}) - min({name}) > {YEAR_SPAN}
        """).fetchall()
        return [
            f"{self._place(*first[1:])} has the {name} {first[0]}, and {self._place(*last[1:])} "
            f"has {last[0]}. The limit is a span of {YEAR_SPAN} years. Is one mistyped?"
            for first, last in found
        ]

    def _blanks_for_zeros(self, name: str) -> list[str]:
        """A join of policies to claims leaves a blank for none. Dropping those would ruin rates."""
        found = self._session.execute(f"""
            select source_file, min(source_line) filter ({name} is null), count_if({name} is null)
            from {self._table} where status = 'kept' group by source_file
            having count({name}) < 0.99 * count(*) and coalesce(min({name}), 1) > 0
            order by source_file limit {_SHOWN_FILES}
        """).fetchall()
        return [
            f"{self._place(file, line)}: {name} is blank in {blanks:,} rows from here on, "
            f'and is never 0. If a blank means none, write "{name}: {{if_blank: 0}}" '
            f"under inputs.{self._declared.name}.columns in {CONFIG_FILE}."
            for file, line, blanks in found
        ]

    def _other_headers(self) -> list[str]:
        found = self._session.execute(
            f"""
            select source_file, min(source_line) from {self._table}
            where rejection.reason = ? group by source_file order by source_file limit ?
            """,
            [ANOTHER_HEADER, _SHOWN_FILES],
        ).fetchall()
        return [
            f"{self._place(file, line)}: another header starts here, with other columns or "
            "another order. Save each part as a file of its own."
            for file, line in found
        ]

    def _conflict(self) -> list[str]:
        """Describe the first row that has an earlier row's key, but other values."""
        if self._declared.keys_may_repeat or not any(c.duplicate for c in self.counts.values()):
            return []
        keys = self._declared.names("key")
        first_difference = " ".join(
            _difference(column) for column in self._declared.columns if column.role == "measure"
        )
        conflict = self._session.execute(f"""
            select
                first.source_file, first.source_line, later.source_file, later.source_line,
                case {first_difference} end as difference,
                count(*) over (),
                {", ".join(keys)}
            from {self._table} as first join {self._table} as later using ({", ".join(keys)})
            where first.status = 'kept' and later.status = 'duplicate' and difference is not null
            order by later.source_file, later.source_line
            limit 1
        """).fetchone()
        if conflict is None:
            return []
        file, line, other_file, other_line, (column, one, other), count, *key = conflict
        return [
            f"{self._place(file, line)} and {self._place(other_file, other_line)} both report "
            f"{_described(keys, key)}, "
            f"but {column} is {one} in the first and {other} in the second.\n"
            f"{count:,} {'row contradicts' if count == 1 else 'rows contradict'} an earlier one. "
            "Keep one version of each."
        ]

    def _disagreements(self) -> list[str]:
        """Describe rows that differ on a column that a part of their key should fix."""
        faults = []
        for column in self._declared.columns:
            if not column.fixed_by:
                continue
            keys = ", ".join(column.fixed_by)
            found = self._session.execute(f"""
                with firsts as (
                    select {keys}, min((source_file, source_line, {column.name})) as place
                    from {self._table} where status <> 'rejected' and {column.name} is not null
                    group by {keys}, {column.name}
                )
                select list(place order by place)[:2], {keys} from firsts
                group by {keys} having count(*) > 1 order by all limit 1
            """).fetchall()
            faults += [
                f"{self._place(*first[:2])} and {self._place(*second[:2])} both report "
                f"{_described(column.fixed_by, key)}, but {column.name} is {first[2]} in the first "
                f"and {second[2]} in the second. Give it one {column.name} on all its rows."
                for (first, second), *key in found
            ]
        return faults

    def _place(self, file: str, line: int) -> str:
        return f"{file}, {self._row_word[file]} {line:,}"


def _described(names: Sequence[str], values: Sequence[object]) -> str:
    return ", ".join(f"{name} {value}" for name, value in zip(names, values, strict=True))


def _difference(column: Column) -> str:
    """Return a branch of CASE that gives the column and both its values, if two rows differ."""
    first, later = f"first.{column.name}", f"later.{column.name}"
    differs, form = f"{first} is distinct from {later}", "{}"
    if SQL_TYPES[column.kind] == "double":
        # One amount in two units can differ in its last binary digit.
        differs = f"coalesce(abs({first} - {later}) > 1e-12 * abs({first}), {differs})"
        form = "{:,.15g}"
    shown = ", ".join(f"coalesce(format('{form}', {side}), 'missing')" for side in (first, later))
    return f"when {differs} then ('{column.name}', {shown})"
