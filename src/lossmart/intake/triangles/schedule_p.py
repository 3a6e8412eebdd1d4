"""Do for `schedule_p` what every triangle needs: know its Prior row, and sum its increments."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Basis
from lossmart.intake.config import InputConfig
from lossmart.intake.layout import FileLayout
from lossmart.intake.triangles.basis import Book, Settlement
from lossmart.intake.triangles.headers import PRIOR
from lossmart.intake.triangles.names import read_name


def keep_prior_rows(session: DuckDBPyConnection, table: str) -> None:
    """A row for all earlier years is no mistake. It stays, with no year, for SQL to count."""
    session.execute(
        f"""
        update {table} set status = 'kept', rejection = null
        where rejection.column_name = 'accident_year' and regexp_full_match(rejection.value, ?)
        """,
        [PRIOR.pattern],
    )


def settle_schedule_p(
    session: DuckDBPyConnection, table: str, config: InputConfig, layouts: Sequence[FileLayout]
) -> tuple[list[FileLayout], list[str]]:
    """Sum the increments of `schedule_p`, and return its layouts with notes, and its faults."""
    stated: dict[str, dict[Book, Basis]] = {"paid_loss": {}, "incurred_loss": {}}
    for layout in layouts:
        for source in layout.sources:
            # The CAS files' incurred losses are as cumulative as their `CumPaidLoss`.
            is_cas = (layout.known_layout or "").startswith("CAS")
            basis = "cumulative" if is_cas else read_name(source.description).basis
            if basis and source.column_name in stated and source.positions():
                books = session.execute(
                    f"select distinct insurer_id, line from {table} where source_file = ?",
                    [layout.file],
                ).fetchall()
                stated[source.column_name] |= dict.fromkeys(books, basis)
    timing = "12 * accident_year as start, 12 as months, 12 * (report_year + 1) as valuation"
    condition = "status = 'kept' and report_year >= accident_year"
    settlement = Settlement(session, table, "schedule_p", config, layouts, timing, condition)
    settlement.settle(stated)
    return settlement.noted(), settlement.faults
