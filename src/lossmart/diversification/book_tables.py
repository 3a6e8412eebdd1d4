"""Each book against its window's correlations: the paper's, and the shrunk ones."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.books import books_of, covariances_with_book, score_books
from lossmart.diversification.correlation_table import PAIR
from lossmart.diversification.shrinkage import shrunk_matrix
from lossmart.numerics.arrays import Columns, Floats, Integers, kernel
from lossmart.numerics.threads import map_on_threads, serial_blas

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
    """The parts that have a risk, in rising order, and the correlations among them."""

    window_id: int
    parts: Integers
    lines: Integers
    estimated: Columns

    @property
    def positions(self) -> Integers:
        """Each part's row in the matrices."""
        positions = np.zeros(self.parts[-1] + 1, dtype=np.int64)
        positions[self.parts] = np.arange(len(self.parts))
        return positions

    def upper_triangle(self, column: str, elsewhere: float) -> Floats:
        matrix = np.full((len(self.parts), len(self.parts)), elsewhere)
        a, b, values = (self.estimated[name] for name in ("part_a", "part_b", column))
        _scatter(matrix, self.positions, a, b, values)
        return matrix

    def shrunk(self, prior_pairs: float) -> Floats:
        upper, pairs = self.upper_triangle("correlation", np.nan), self.upper_triangle("pairs", 0.0)
        return shrunk_matrix(np.fmax(upper, upper.T), pairs + pairs.T, self.lines, prior_pairs)


@kernel
def _scatter(matrix: Floats, positions: Integers, a: Integers, b: Integers, values: Floats) -> None:
    for at in range(len(values)):
        matrix[positions[a[at]], positions[b[at]]] = values[at]


@dataclass(frozen=True)
class Windows:
    #: One row a window and part that has a risk.
    risks: pd.DataFrame
    #: From a `window_id` to its estimated correlations.
    correlations: Callable[[int], Columns]
    settings: DiversificationSettings

    def variances(self, exposures: Callable[[int], Columns]) -> pa.Table:
        """One row a book, on the paper's matrix."""

        def score(window: Window) -> pa.Table:
            held = exposures(window.window_id)
            books = books_of(held["book"], window.positions[held["part"]])
            variances, coverages, largest = score_books(
                books,
                held["weight"][books.given_rows],
                held["exposure"][books.given_rows],
                window.upper_triangle("correlation", np.nan),
                self.settings.top_pairs,
            )
            is_listed = np.isfinite(largest[:, :, 0])
            _, a, b, correlations = largest[is_listed].T
            sides = [window.parts[side.astype(np.int64)] for side in (a, b)]
            pairs = pa.record_batch([*sides, correlations], pa.schema(PAIR)).to_struct_array()
            lists = pa.ListArray.from_arrays(np.append(0, is_listed.sum(axis=1).cumsum()), pairs)
            return pa.table([books.ids, variances, coverages, lists], schema=_VARIANCES)

        return self._tabulate(score, _VARIANCES)

    def shrunk_covariances(self, exposures: Callable[[int], Columns]) -> pa.Table:
        """One row a holding: its covariance with its book, for each unit of its own risk."""

        def multiply(window: Window) -> pa.Table:
            held = exposures(window.window_id)
            books = books_of(held["book"], window.positions[held["part"]])
            book, part, exposure = (held[x][books.given_rows] for x in ("book", "part", "exposure"))
            matrix = window.shrunk(self.settings.shrinkage_pairs)
            covariances = covariances_with_book(books, exposure, matrix)
            return pa.table([book, part, covariances], schema=_COVARIANCES)

        return self._tabulate(multiply, _COVARIANCES)

    def shrunk_matrices(self) -> pa.Table:
        """One row a window and ordered pair of parts."""

        def unfold(window: Window) -> pa.Table:
            a, b = (side.ravel() for side in np.meshgrid(window.parts, window.parts, indexing="ij"))
            matrix = window.shrunk(self.settings.shrinkage_pairs).ravel()
            return pa.table([np.full_like(a, window.window_id), a, b, matrix], schema=_MATRIX)

        return self._tabulate(unfold, _MATRIX)

    def _tabulate(self, rows_of: Callable[[Window], pa.Table], schema: pa.Schema) -> pa.Table:
        def tabulate(group: tuple[int, pd.DataFrame]) -> pa.Table:
            window_id, risks = int(group[0]), group[1].sort_values("part")
            parts, lines = risks.part.to_numpy(), risks.line_number.to_numpy()
            return rows_of(Window(window_id, parts, lines, self.correlations(window_id)))

        with serial_blas():
            tables = map_on_threads(
                tabulate, self.risks.groupby("window_id"), self.settings.threads
            )
        return pa.concat_tables([schema.empty_table(), *tables])
