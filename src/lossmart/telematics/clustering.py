"""Cluster driving by k-means, and score each number of classes by how well it predicts.

The legs stay in their shards, which return sums, and a sample on which the starts compete.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Columns, Floats, Integers, kernel
from lossmart.numerics.rounds import Rounds, finish_all
from lossmart.numerics.shards import Shards
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads, serial_blas
from lossmart.telematics.frequency import Designs, Regression, Sample

_STARTS = 10
# The starts compete on this many rows. The winner then settles on all.
_TRIAL_ROWS = 20_000
# Of more rows than this, the sample is drawn without a list of them all.
_MOST_SHUFFLED = 1 << 22
# As in scikit-learn, centres have settled when they move by this share of the mean variance.
_TOLERANCE, _MAX_STEPS = 1e-4, 300
_ROWS_AT_ONCE = 256


@dataclass(frozen=True, kw_only=True)
class ClassTrial:
    clustering: str
    classes: int
    #: The deviance is out of fold. It is None if too few devices have accidents.
    mean_deviance: float | None
    centers: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class Legs:
    """A shard's legs."""

    columns: Columns
    #: For each clustering, a matrix with a column for each leg. Its rows run from slow to fast.
    shares: Mapping[str, Floats]


class _Task(NamedTuple):
    clustering: str
    classes: int


@dataclass(frozen=True, eq=False)
class _Survey:
    """Of some legs in one clustering."""

    rows: int
    #: The first legs that differ from each other, and their places.
    distinct: Floats
    places: Integers
    sums: Floats
    squares: Floats


def try_classes(shards: Shards[Legs], settings: TelematicsSettings) -> list[ClassTrial]:
    """Cluster the legs into each number of classes, and score each result."""
    shards = shards.kept()
    by_shard = shards.map(partial(_survey, settings.max_trip_classes))
    shards, by_shard = shards.only(by_shard), list(filter(None, by_shard))
    if not by_shard:
        return []
    surveys, tasks = {}, []
    for clustering in by_shard[0]:
        whole = _joined([own[clustering] for own in by_shard], settings.max_trip_classes)
        surveys[clustering], most = whole, len(whole.places)
        fewest = min(settings.min_trip_classes, most)
        tasks += [_Task(clustering, classes) for classes in range(fewest, most + 1)]
    sizes = [own[tasks[0].clustering].rows for own in by_shard]

    with serial_blas():
        starts = _best_starts(shards, sizes, surveys, tasks, settings)
        settling = (_settle(t.clustering, starts[t], surveys[t.clustering]) for t in tasks)
        centers = finish_all(settling, shards, settings.threads)
        regressions = [Regression(t, {"class": t.classes}, settings.threads) for t in tasks]
        designs = shards.then(partial(_designs, tasks, centers, regressions)).kept()
        scoring = (regression.mean_deviance() for regression in regressions)
        deviances = finish_all(scoring, designs, settings.threads)
    return [
        ClassTrial(
            clustering=task.clustering,
            classes=task.classes,
            mean_deviance=deviance,
            centers=tuple(map(tuple, own.clip(0, 1).tolist())),
        )
        for task, own, deviance in zip(tasks, centers, deviances, strict=True)
    ]


def _survey(most: int, legs: Legs) -> dict[str, _Survey]:
    surveys = {}
    for clustering, shares in legs.shares.items():
        if rows := shares.shape[1]:
            places = _distinct_rows(shares.T, most)
            sums, squares = shares.sum(axis=1), np.square(shares).sum(axis=1)
            surveys[clustering] = _Survey(rows, shares.T[places], places, sums, squares)
    return surveys


def _joined(surveys: Sequence[_Survey], most: int) -> _Survey:
    firsts = np.cumsum([0, *(one.rows for one in surveys)])
    points = np.concatenate([one.distinct for one in surveys])
    places = np.concatenate([firsts[k] + one.places for k, one in enumerate(surveys)])
    taken = _distinct_rows(points, most)
    sums, squares = np.sum([(one.sums, one.squares) for one in surveys], axis=0)
    return _Survey(int(firsts[-1]), points[taken], places[taken], sums, squares)


def _distinct_rows(points: Floats, most: int) -> Integers:
    """Return the positions of the first rows that differ from each other, up to `most` of them."""
    rows: list[int] = []
    is_new = np.ones(len(points), dtype=bool)
    while is_new.any() and len(rows) < most:
        rows.append(int(is_new.argmax()))
        is_new &= (points != points[rows[-1]]).any(axis=1)
    return np.array(rows, dtype=np.int64)


def _best_starts(
    shards: Shards[Legs],
    sizes: Sequence[int],
    surveys: Mapping[str, _Survey],
    tasks: Sequence[_Task],
    settings: TelematicsSettings,
) -> dict[_Task, Floats]:
    """Draw each task's sample, which does not depend on the shards, and cluster that."""
    firsts, seeds = np.cumsum([0, *sizes]), []
    wanted: list[list[tuple[str, Integers]]] = [[] for _ in sizes]
    for clustering, classes in tasks:
        stream = random_stream(settings.seed, "classes", clustering, str(classes))
        if firsts[-1] <= _MOST_SHUFFLED:
            drawn = stream.permutation(firsts[-1])[:_TRIAL_ROWS]
        else:
            drawn = stream.choice(firsts[-1], _TRIAL_ROWS, replace=False)
        drawn = np.union1d(drawn, surveys[clustering].places[:classes])
        seeds.append(int(stream.integers(2**32)))
        for shard, own in enumerate(np.split(drawn, np.searchsorted(drawn, firsts[1:-1]))):
            wanted[shard].append((clustering, own - firsts[shard]))
    samples = map(np.concatenate, zip(*shards.map_with(_points_at, wanted), strict=True))
    trials = list(zip(samples, (task.classes for task in tasks), seeds, strict=True))
    (starts,) = shards.workers.results(partial(_cluster_samples, settings.threads), [trials])
    return dict(zip(tasks, starts, strict=True))


def _points_at(legs: Legs, wanted: Sequence[tuple[str, Integers]]) -> list[Floats]:
    return [legs.shares[clustering].T[places] for clustering, places in wanted]


def _cluster_samples(
    threads: int | None, trials: Sequence[tuple[Floats, int, int]]
) -> list[Floats]:
    from sklearn.cluster import KMeans

    def cluster(trial: tuple[Floats, int, int]) -> Floats:
        points, classes, seed = trial
        # On more threads, scikit-learn adds in an order that varies.
        with threadpool_limits(limits=1, user_api="openmp"):
            best = KMeans(classes, n_init=_STARTS, random_state=seed).fit(points)
        return np.asarray(best.cluster_centers_)

    with serial_blas():
        return map_on_threads(cluster, trials, threads)


def _settle(clustering: str, centers: Floats, survey: _Survey) -> Rounds[Floats]:
    """Do Lloyd's steps on all the legs, and return the centres from slow to fast."""
    variances = survey.squares / survey.rows - np.square(survey.sums / survey.rows)
    for _ in range(_MAX_STEPS):
        sums = np.sum((yield partial(_class_sums, clustering, centers)), axis=0)
        counts = sums[:, -1:]
        # A class that has lost all its legs stays where it is.
        earlier, centers = centers, np.where(counts, sums[:, :-1] / counts.clip(1), centers)
        if np.square(centers - earlier).sum() <= _TOLERANCE * variances.clip(0).mean():
            break
    speeds = centers.clip(0, 1) @ np.arange(centers.shape[1])
    return np.asarray(centers[np.argsort(speeds, kind="stable")])


def _class_sums(clustering: str, centers: Floats, legs: Legs) -> Floats:
    return _nearest(legs.shares[clustering], centers)[1]


def _designs(
    tasks: Sequence[_Task], centers: Sequence[Floats], regressions: Sequence[Regression], legs: Legs
) -> Designs:
    sample = Sample(legs.columns)
    return {
        task: regression.rows_of(
            sample, {"class": 1 + _nearest(legs.shares[task.clustering], own)[0]}
        )
        for task, own, regression in zip(tasks, centers, regressions, strict=True)
    }


@kernel
def _nearest(shares: Floats, centers: Floats) -> tuple[Integers, Floats]:
    """Return each leg's nearest centre, and each centre's sums of shares and count of legs."""
    features, rows = shares.shape
    labels, sums = np.zeros(rows, dtype=np.int64), np.zeros((len(centers), features + 1))
    least, distances = np.empty(_ROWS_AT_ONCE), np.empty(_ROWS_AT_ONCE)
    # The inner loops run along a block of legs, several to an instruction.
    for first in range(0, rows, _ROWS_AT_ONCE):
        own = labels[first : first + _ROWS_AT_ONCE]
        least[:] = np.inf
        for center in range(len(centers)):
            distances[:] = 0.0
            for feature in range(features):
                values, middle = shares[feature, first:], centers[center, feature]
                for k in range(len(own)):
                    distances[k] += (values[k] - middle) ** 2
            for k in range(len(own)):
                own[k] = center if distances[k] < least[k] else own[k]
                least[k] = min(least[k], distances[k])
        for k in range(len(own)):
            sums[own[k], features] += 1.0
            for feature in range(features):
                sums[own[k], feature] += shares[feature, first + k]
    return labels, sums
