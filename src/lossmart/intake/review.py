"""What the checks that are special to one input find in its loaded rows."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from duckdb import DuckDBPyConnection

from lossmart.intake.layout import FileLayout
from lossmart.intake.limits import YEAR_SPAN


@dataclass
class Review:
    """An input's loaded table and its files, with the faults and notes found so far."""

    session: DuckDBPyConnection
    table: str
    layouts: list[FileLayout]
    faults: list[str] = field(default_factory=list)

    def note(self, file: str, text: str) -> None:
        """Add to what `lossmart check` and `audit.inputs` say of a file."""
        self.layouts = [
            replace(layout, notes=(*layout.notes, text)) if layout.file == file else layout
            for layout in self.layouts
        ]

    def place(self, file: str, line: int) -> str:
        """Return the words for a row of a file."""
        is_text = any(one.file == file and one.format == "text" for one in self.layouts)
        return f"{file}, {'line' if is_text else 'row'} {line:,}"

    def gives(self, column_name: str) -> bool:
        """Return whether any of the files has this column."""
        return any(layout.gives(column_name) for layout in self.layouts)

    def unify_lines(self) -> None:
        """Give `Auto`, `AUTO` and `Auto.` one spelling, or a line's triangle would split."""
        if not self.gives("line"):
            return
        query = f"select distinct line from {self.table} where line is not null"
        spellings: dict[str, list[str]] = {}
        for (line,) in self.session.sql(query).fetchall():
            key = unicodedata.normalize("NFKC", line).casefold().rstrip(".")
            spellings.setdefault(key, []).append(line)
        for alike in spellings.values():
            if len(alike) > 1:
                chosen = max(alike, key=lambda line: (line.isascii(), -len(line), line))
                update = f"update {self.table} set line = ? where line in ?"
                self.session.execute(update, [chosen, alike])

    def refuse_long_span(self, first: str, last: str) -> None:
        """Add a fault if too many years lie between the dates in these two columns."""
        found = self.session.sql(f"""
            select min({first}), max({last}) from {self.table} where status = 'kept'
            having year(max({last})) - year(min({first})) > {YEAR_SPAN}
        """).fetchall()
        for earliest, latest in found:
            self.faults.append(
                f"{self._place_of(first, earliest)} has the {first} {earliest}, and "
                f"{self._place_of(last, latest)} has the {last} {latest}. The limit is a span of "
                f"{YEAR_SPAN} years. Is one mistyped?"
            )

    def refuse_repeats(self, keys: Sequence[str], advice: str) -> None:
        """Add a fault if kept rows agree on these columns. Equal rows are duplicates by now."""
        found = self.session.sql(f"""
            select min((source_file, source_line), 2), count(*) over (), {", ".join(keys)}
            from {self.table} where status = 'kept'
            group by {", ".join(keys)} having count(*) > 1 order by 1 limit 1
        """).fetchall()
        for (first, second), count, *values in found:
            pairs = zip(keys, values, strict=True)
            described = ", ".join(f"{key} {value}" for key, value in pairs if value is not None)
            others = f" So do {count - 1:,} more pairs." if count > 1 else ""
            self.faults.append(
                f"{self.place(*first)} and {self.place(*second)} both report {described}, with "
                f"other values.{others} {advice}"
            )

    def _place_of(self, column: str, value: object) -> str:
        query = f"select min((source_file, source_line)) from {self.table} where {column} = ?"
        ((place,),) = self.session.execute(query, [value]).fetchall()
        return self.place(*place)
