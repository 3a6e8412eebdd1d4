"""Each book against its window's correlations: the paper's, and the shrunk ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.books import books_of, covariances_with_book, score_books
from lossmart.diversification.correlation_table import PAIR
from lossmart.diversification.shrinkage import shrunk_matrix
from lossmart.numerics.arrays import Columns, Floats, Integers, kernel
from lossmart.numerics.progress import Progress
from lossmart.numerics.records import to_arrow
from lossmart.numerics.threads import map_on_threads, serial_blas

_Record = TypeVar("_Record")

_VARIANCES = pa.schema(
    {
        "book": pa.int32(),
        "variance": pa.float64(),
        "coverage": pa.float64(),
        "largest_pairs": pa.list_(pa.struct(PAIR)),
    }
)
_COVARIANCES = pa.schema({"book": pa.int32(), "part": pa.int32(), "covariance": pa.float64()})
_MATRIX = pa.schema({"window_id": pa.int32()} | PAIR)


@dataclass(frozen=True)
class Window:
    """The state-lines that have a risk in one window, in rising order, and their correlations."""

    window_id: int
    state_lines: Integers
    lines: Integers
    estimated: Columns

    @property
    def positions(self) -> Integers:
        """Return each state-line's row in the matrices."""
        positions = np.zeros(self.state_lines[-1] + 1, dtype=np.int64)
        positions[self.state_lines] = np.arange(len(self.state_lines))
        return positions

    def upper_triangle(self, column: str, elsewhere: float) -> Floats:
        matrix = np.full((len(self.state_lines), len(self.state_lines)), elsewhere)
        a, b, values = self.estimated["part_a"], self.estimated["part_b"], self.estimated[column]
        _scatter(matrix, self.positions, a, b, values)
        return matrix

    def pairwise(self) -> tuple[Floats, Floats]:
        """Return the correlations and their pairs: NaN and 0 on the diagonal and if unestimated."""
        upper, pairs = self.upper_triangle("correlation", np.nan), self.upper_triangle("pairs", 0.0)
        return np.fmax(upper, upper.T), pairs + pairs.T

    def shrunk(self, prior_pairs: float) -> Floats:
        return shrunk_matrix(*self.pairwise(), self.lines, prior_pairs)


def each_book(holdings: Columns) -> Iterator[tuple[int, Integers]]:
    """Yield each book's id and its rows of `holdings`, in the order of their parts."""
    books = books_of(holdings["book"], holdings["part"])
    yield from zip(books.ids.tolist(), np.split(books.given_rows, books.ends[:-1]), strict=False)


@kernel
def _scatter(matrix: Floats, positions: Integers, a: Integers, b: Integers, values: Floats) -> None:
    for at in range(len(values)):
        matrix[positions[a[at]], positions[b[at]]] = values[at]


@dataclass(frozen=True)
class Windows:
    """Tabulates the books of every window against that window's correlations."""

    #: One row a window and part that has a risk.
    risks: pd.DataFrame
    #: From a `window_id` to its estimated correlations.
    correlations: Callable[[int], Columns]
    settings: DiversificationSettings

    def variances(self, exposures: Callable[[int], Columns]) -> pa.Table:
        """Tabulate each book's variance, coverage and largest pair terms on the paper's matrix."""

        def score(window: Window) -> pa.Table:
            holdings = exposures(window.window_id)
            books = books_of(holdings["book"], window.positions[holdings["part"]])
            variances, coverages, largest = score_books(
                books,
                holdings["weight"][books.given_rows],
                holdings["exposure"][books.given_rows],
                window.upper_triangle("correlation", np.nan),
                self.settings.top_pairs,
            )
            is_listed = np.isfinite(largest[:, :, 0])
            _, a, b, correlations = largest[is_listed].T
            sides = [window.state_lines[side.astype(np.int64)] for side in (a, b)]
            pairs = pa.record_batch([*sides, correlations], pa.schema(PAIR)).to_struct_array()
            lists = pa.ListArray.from_arrays(np.append(0, is_listed.sum(axis=1).cumsum()), pairs)
            return pa.table([books.ids, variances, coverages, lists], schema=_VARIANCES)

        return self._tabulate(score, _VARIANCES)

    def shrunk_covariances(self, exposures: Callable[[int], Columns]) -> pa.Table:
        """Tabulate each holding's covariance with its book, for each unit of its own risk."""

        def multiply(window: Window) -> pa.Table:
            holdings = exposures(window.window_id)
            books = books_of(holdings["book"], window.positions[holdings["part"]])
            rows = books.given_rows
            book, state_line, exposure = (
                holdings["book"][rows],
                holdings["part"][rows],
                holdings["exposure"][rows],
            )
            matrix = window.shrunk(self.settings.shrinkage_pairs)
            covariances = covariances_with_book(books, exposure, matrix)
            return pa.table([book, state_line, covariances], schema=_COVARIANCES)

        return self._tabulate(multiply, _COVARIANCES)

    def shrunk_matrices(self) -> pa.Table:
        """Tabulate the shrunk matrices, with a row a window and ordered pair of state-lines."""

        def unfold(window: Window) -> pa.Table:
            count = len(window.state_lines)
            a, b = np.repeat(window.state_lines, count), np.tile(window.state_lines, count)
            matrix = window.shrunk(self.settings.shrinkage_pairs).ravel()
            return pa.table([np.full_like(a, window.window_id), a, b, matrix], schema=_MATRIX)

        return self._tabulate(unfold, _MATRIX)

    def records(self, kind: type[_Record], find: Callable[[Window], list[_Record]]) -> pa.Table:
        """Tabulate the records that a function finds in each window."""
        return self._tabulate(
            lambda window: to_arrow(kind, find(window)), to_arrow(kind, []).schema
        )

    def _tabulate(self, rows_of: Callable[[Window], pa.Table], schema: pa.Schema) -> pa.Table:
        def tabulate(group: tuple[int, pd.DataFrame]) -> pa.Table:
            window_id, risks = int(group[0]), group[1].sort_values("part")
            state_lines, lines = risks["part"].to_numpy(), risks.line_number.to_numpy()
            return rows_of(Window(window_id, state_lines, lines, self.correlations(window_id)))

        windows = list(self.risks.groupby("window_id"))
        with serial_blas(), Progress(len(windows)) as progress:
            tables = map_on_threads(progress.counting(tabulate), windows, self.settings.threads)
        return pa.concat_tables([schema.empty_table(), *tables])
