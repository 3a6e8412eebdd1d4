"""Read an input's files into one DuckDB table. Builds and `lossmart check` both start here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Input
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.catalog.inputs.schedule_p import SCHEDULE_P
from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.errors import LossmartError
from lossmart.intake.config import InputConfig
from lossmart.intake.faults import LoadedInput
from lossmart.intake.inspection import layouts_of_file
from lossmart.intake.layout import FileLayout
from lossmart.intake.loss_runs.checks import review_loss_run
from lossmart.intake.policy_checks import review_policies, review_policy_years
from lossmart.intake.positions.speeds import fill_speeds, forget_positions
from lossmart.intake.reading_warnings import reading_warnings, states_its_unit
from lossmart.intake.review import Review
from lossmart.intake.rows import create_table, load_table, loaded_rows
from lossmart.intake.sampling import note_sparse_sampling
from lossmart.intake.supply import InputFile
from lossmart.intake.triangles.loading import load_triangles
from lossmart.intake.triangles.schedule_p import keep_prior_rows, settle_schedule_p


@dataclass(frozen=True)
class ReadResult:
    """The files that were loaded, and everything that would stop a build."""

    layouts: list[FileLayout]
    faults: list[str]
    #: This is None if a fault stopped the loading itself.
    loaded: LoadedInput | None


def read_input(
    session: DuckDBPyConnection,
    declared: Input,
    files: Sequence[InputFile],
    table: str,
    max_rejected_share: float,
    keeps_positions: bool = False,
) -> list[FileLayout]:
    """Create a table of every row of the files, typed, with its place and its status.

    Parameters
    ----------
    session : DuckDBPyConnection
        The connection in which to create the table.
    declared : Input
        The input's declaration in the catalog.
    files : sequence of InputFile
        Its files. With none, the table is empty.
    table : str
        The table's name as SQL, qualified and quoted. A table of that name is replaced.
    max_rejected_share : float
        The largest share of a file's rows that may be unreadable.
    keeps_positions : bool, optional
        Whether latitudes and longitudes stay in the table once they have given the speeds.

    Returns
    -------
    list of FileLayout
        How each file or sheet was understood, in order of name. Warnings are among its `notes`.

    Raises
    ------
    LossmartError
        With all the faults, if there are any.
    """
    if not files:
        create_table(session, declared, table)
        return []
    result = try_reading(session, declared, files, table, max_rejected_share)
    if result.faults:
        raise LossmartError("\n".join(result.faults))
    if not keeps_positions:
        forget_positions(session, table, result.layouts)
    return result.layouts


def try_reading(
    session: DuckDBPyConnection,
    declared: Input,
    files: Sequence[InputFile],
    table: str,
    max_rejected_share: float,
) -> ReadResult:
    """Do what `read_input` does, but return the faults instead of raising them."""
    if declared is TRIANGLES:
        return ReadResult(*load_triangles(session, files, table, max_rejected_share))
    layouts, faults = [], []
    for file in files:
        try:
            layouts += layouts_of_file(declared, file)
        except LossmartError as error:
            faults.append(str(error))
    # Of two duplicates, the one that is loaded first is kept.
    layouts.sort(key=lambda layout: layout.file)
    try:
        notes = load_table(session, declared, layouts, table)
    except LossmartError as error:
        return ReadResult([], [*faults, str(error)], None)
    if declared is SCHEDULE_P:
        keep_prior_rows(session, table)
    review = Review(session, table, layouts)
    if layouts:
        _review(review, declared, files[0].config)
    layouts = review.layouts
    loaded = LoadedInput(session, table, declared, layouts)
    faults += loaded.faults(max_rejected_share) + review.faults
    if declared is SCHEDULE_P and not faults:
        layouts, faults = settle_schedule_p(session, table, files[0].config, layouts)
    if declared is TELEMATICS:
        configs = {str(file.path): file.config for file in files}
        stated = [one.file for one in layouts if states_its_unit(one, configs[one.path])]
        warnings = reading_warnings(loaded_rows(session, table, layouts), stated)
        notes |= {warning.file: warning.note for warning in warnings}
    for index, layout in enumerate(layouts):
        if layout.file in notes:
            layouts[index] = replace(layout, notes=(*layout.notes, notes[layout.file]))
    return ReadResult(layouts, faults, loaded)


def _review(review: Review, declared: Input, config: InputConfig) -> None:
    """Take the steps that are special to one input."""
    match declared.name:
        case "claims":
            review_loss_run(review, config)
        case "telematics":
            fill_speeds(review)
            note_sparse_sampling(review)
        case "policies":
            review_policies(review)
        case "policy_years":
            review_policy_years(review)
