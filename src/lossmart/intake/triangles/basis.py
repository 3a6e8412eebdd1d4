"""Tell increments from cumulative amounts, ask where that is in doubt, and sum them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Basis
from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.layout import FileLayout
from lossmart.intake.rows import SAME_HEADER, TOTAL_ROW
from lossmart.intake.triangles.increments import Increment, accumulate

#: An insurer and a line.
Book = tuple[str, str]

# Salvage takes a little off cumulative payments. Increments fall to a fraction of their peak.
_FALL, _SHARE_FALLEN = 0.75, 0.25
# Incurred losses fall as reserves are released, so they must fall further.
_DEEP_FALL, _SHARE_DEEP = 0.5, 0.3
_STILL, _FEWEST_FALLS = 0.05, 2
_SHARE_COVERING = 0.9
_SHARE_NEGATIVE = 0.2


@dataclass(frozen=True)
class _Shape:
    """How a measure moves in one line of one file. Shares are of the cells after a first one."""

    file: str
    books: list[Book]
    falls: int
    fallen: float
    deep: float
    negative: float
    #: The share below the payments so far, which is None if those are unknown.
    below_paid: float | None
    example: tuple[int, float, float] | None

    def looks_incremental(self, measure: str) -> bool:
        if measure == "case_reserve":
            return self.negative >= _SHARE_NEGATIVE
        if self.falls < _FEWEST_FALLS:
            return False
        if measure != "incurred_loss":
            return self.fallen >= _SHARE_FALLEN
        if self.below_paid is None:
            return self.deep >= _SHARE_DEEP
        return self.below_paid >= _SHARE_DEEP and self.fallen >= _SHARE_FALLEN

    def may_be_cumulative(self, measure: str) -> bool:
        """Incurred losses are often given as they stand, beside the payments of each period."""
        is_comparable = measure == "incurred_loss" and self.below_paid is not None
        return is_comparable and (self.below_paid or 0) < _SHARE_DEEP


@dataclass
class Settlement:
    """Sums the increments in an input's table. Its `faults` and `notes` say what came of that."""

    session: DuckDBPyConnection
    table: str
    input_name: str
    config: InputConfig
    layouts: Sequence[FileLayout]
    #: SQL for a row's `start`, `months` and `valuation`, which count months as `labels` does.
    timing: str
    #: SQL for the rows that count.
    condition: str
    faults: list[str] = field(default_factory=list)
    notes: dict[str, list[str]] = field(default_factory=dict)
    #: The cells that no row gives, since nothing moved in them.
    quiet: list[tuple[str, Increment]] = field(default_factory=list)
    _suspects: dict[str, _Shape] = field(default_factory=dict)
    _paid_falls: bool = False

    def settle(self, stated: Mapping[str, Mapping[Book, Basis]]) -> None:
        """Settle each measure in `stated`, which has what headers and titles say of its basis."""
        for measure, books in stated.items():
            if incremental := self._incremental_books(measure, books):
                self._accumulate(measure, incremental)
        if self._suspects:
            flows = set(stated) - {"case_reserve"}
            self.faults = [self._question(is_whole=self._suspects.keys() == flows)]

    def noted(self) -> list[FileLayout]:
        """Return the layouts with the notes added."""
        return [
            replace(layout, notes=(*layout.notes, *dict.fromkeys(self.notes.get(layout.file, ()))))
            for layout in self.layouts
        ]

    def _incremental_books(self, measure: str, stated: Mapping[Book, Basis]) -> set[Book]:
        own, shared = self.config.column(measure).basis, self.config.basis
        if own == "cumulative" or (shared == "cumulative" and not own and not stated):
            return set()
        shapes = self._shapes(measure)
        if measure == "paid_loss":
            self._paid_falls = any(shape.looks_incremental(measure) for shape in shapes)
        if own:
            return {book for shape in shapes for book in shape.books}
        books = {book for book, basis in stated.items() if basis == "incremental"}
        for shape in shapes:
            unstated = [book for book in shape.books if book not in stated]
            if not unstated or shared == "cumulative":
                continue
            # A case reserve is a balance, even beside increments.
            if shared is None or measure == "case_reserve":
                if shape.looks_incremental(measure):
                    self._suspects.setdefault(measure, shape)
                    # The build stops, but incurred losses must first be held against these sums.
                    books.update(unstated)
            elif shape.may_be_cumulative(measure):
                self._keep_as_given(measure, shape)
            else:
                books.update(unstated)
        return books

    def _keep_as_given(self, measure: str, shape: _Shape) -> None:
        """Once payments dwindle, no increment of incurred losses can exceed all that was paid."""
        if self._paid_falls and (shape.below_paid or 0) <= 1 - _SHARE_COVERING:
            note = f"{measure} covers all payments so far at each age, so it is not summed."
            self.notes.setdefault(shape.file, []).append(note)
        else:
            self.faults.append(
                f"{shape.file}: the basis is incremental, but {measure} looks cumulative. Write "
                f'"{measure}: {{basis: cumulative}}" or "{measure}: {{basis: incremental}}" under '
                f"inputs.{self.input_name}.columns in {CONFIG_FILE}."
            )

    def _shapes(self, measure: str) -> list[_Shape]:
        rows = self.session.execute(f"""
            with cells as (
                select source_file, source_line, insurer_id, line, {self.timing},
                    {measure} as amount,
                    max(paid_loss) over (partition by insurer_id, line, start, valuation) as paid
                from {self.table} where {self.condition}
            ),
            peaks as (
                select
                    *,
                    max(amount) over (origin rows between unbounded preceding and 1 preceding)
                        as peak,
                    -- A cumulative amount that has been corrected downwards then stays put.
                    abs(amount - lag(amount) over origin) >= {_STILL} * amount as moves,
                    peak > 0 and moves and amount < {_FALL} * peak as has_fallen
                from cells where amount is not null
                window origin as (partition by insurer_id, line, start order by valuation)
            )
            select
                source_file,
                list(distinct (insurer_id, line)),
                count(*) filter (has_fallen),
                coalesce(avg(has_fallen::integer) filter (peak > 0), 0),
                coalesce(avg((moves and amount < {_DEEP_FALL} * peak)::int) filter (peak > 0), 0),
                avg((amount < 0)::integer),
                avg((amount < 0.99 * paid)::integer) filter (peak > 0 and paid > 0),
                min((source_line, peak, amount)) filter (has_fallen)
            from peaks group by source_file, line order by source_file, line
        """).fetchall()
        return [_Shape(*row) for row in rows]

    def _accumulate(self, measure: str, books: set[Book]) -> None:
        rows = self.session.execute(f"""
            select rowid, source_file, insurer_id, line, {self.timing}, {measure}
            from {self.table} where {self.condition}
        """).fetchall()
        sums = accumulate([Increment(*row) for row in rows if (row[2], row[3]) in books])
        for file, note in sums.notes:
            self.notes.setdefault(file, []).append(f"{measure} {note}")
        self.quiet += [(measure, cell) for cell in sums.cells if cell.row is None]
        given = [cell for cell in sums.cells if cell.row is not None]
        places = pa.array([cell.row for cell in given], pa.int64())
        amounts = pa.array([cell.amount for cell in given], pa.float64())
        self.session.register("sums", pa.table({"place": places, "amount": amounts}))
        self.session.execute(
            f"update {self.table} as own set {measure} = amount from sums where own.rowid = place"
        )
        self.session.unregister("sums")
        self._refuse_lost_increments(sorted({cell.file for cell in given}))

    def _refuse_lost_increments(self, files: list[str]) -> None:
        lost = self.session.execute(
            f"""
            select source_file, source_line, rejection.value, rejection.reason from {self.table}
            where status = 'rejected' and source_file in ? and rejection.reason not in ?
            order by all limit 1
            """,
            [files, [SAME_HEADER, TOTAL_ROW]],
        ).fetchall()
        for file, line, value, reason in lost:
            fault = (
                f'{self._place(file, line)}: "{value}" {reason}. Every later sum needs this '
                "increment, so correct it."
            )
            if fault not in self.faults:
                self.faults.append(fault)

    def _question(self, is_whole: bool) -> str:
        measure, shape = next(iter(self._suspects.items()))
        place, evidence = shape.file, "It is often negative."
        if shape.example and measure != "case_reserve":
            line, peak, amount = shape.example
            place = self._place(shape.file, line)
            evidence = (
                f"It falls from {peak:,.10g} to {amount:,.10g} here, and {shape.fallen:.0%} of its "
                "later amounts are far below an earlier one."
            )
        under = f"under inputs.{self.input_name}"
        answer = f'"basis: incremental" {under}'
        if not is_whole:
            answer = " and ".join(f'"{name}: {{basis: incremental}}"' for name in self._suspects)
            answer += f" {under}.columns"
        denial = f'"basis: cumulative" {under}'
        if self.config.basis:
            denial = f'"{measure}: {{basis: cumulative}}"'
        return (
            f"{place}: {measure} looks incremental. {evidence} If so, write {answer} in "
            f"{CONFIG_FILE}. If not, write {denial}."
        )

    def _place(self, file: str, line: int) -> str:
        is_text = any(layout.file == file and layout.format == "text" for layout in self.layouts)
        return f"{file}, {'line' if is_text else 'row'} {line:,}"
