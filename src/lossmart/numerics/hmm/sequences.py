"""Many sequences in one array, and their division into shards for the threads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Integers

Codes = NDArray[np.unsignedinteger[Any]]


@dataclass(frozen=True, eq=False)
class Sequences:
    """Sequence `k` is `codes[bounds[k]:bounds[k + 1]]`, and none is empty."""

    codes: Codes
    bounds: Integers

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def between(self, first: int, stop: int) -> "Sequences":
        """Return the sequences from number `first` up to, but not including, `stop`."""
        bounds = self.bounds[first : stop + 1]
        return Sequences(self.codes[bounds[0] : bounds[-1]], bounds - bounds[0])

    def subsample(self, stride: int) -> "Sequences":
        """Return about one sequence in `stride`, from all over the data."""
        if stride == 1:
            return self
        # Multiples of the golden ratio fall into step with no period in the data.
        chosen = np.flatnonzero(np.arange(len(self)) * 0.6180339887 % 1 < 1 / stride)
        return concatenate([self.between(k, k + 1) for k in chosen.tolist()])

    def longest(self) -> int:
        return int(np.diff(self.bounds).max())

    def shards(self, size: int) -> Iterator[tuple[int, int]]:
        """Divide the sequences into ranges of about `size` codes each.

        They never depend on the thread count, so neither does the order of any sum. An even
        number of them keeps two cores busy to the end.
        """
        count = max(1, 2 * round(len(self.codes) / (2 * size)))
        cuts = np.searchsorted(self.bounds, np.linspace(0, len(self.codes), count + 1))
        return pairwise(np.unique(cuts).tolist())


def concatenate(subsets: Sequence[Sequences]) -> Sequences:
    lengths = np.concatenate([[0], *(np.diff(subset.bounds) for subset in subsets)])
    return Sequences(np.concatenate([subset.codes for subset in subsets]), np.cumsum(lengths))
