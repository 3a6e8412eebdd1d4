"""Cluster driving by k-means, and score each number of classes by how well it predicts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads, serial_blas
from lossmart.telematics.frequency import Regression, Sample

_STARTS = 10
# The starts compete on this many rows. The winner then settles on all.
_TRIAL_ROWS = 20_000


@dataclass(frozen=True, kw_only=True)
class ClassTrial:
    clustering: str
    classes: int
    #: The deviance is out of fold. It is None if too few devices have accidents.
    mean_deviance: float | None
    centers: tuple[tuple[float, ...], ...]


def try_classes(
    legs: Columns, shares: Mapping[str, Floats], settings: TelematicsSettings
) -> list[ClassTrial]:
    """Cluster the legs into each number of classes, and score each result.

    For each clustering, `shares` has a matrix with a row for each leg. Its columns run from slow
    driving to fast.
    """
    if not len(legs["seconds"]):
        return []
    sample = Sample(legs)

    def attempt(task: tuple[str, int]) -> ClassTrial:
        clustering, classes = task
        stream = random_stream(settings.seed, "classes", clustering, str(classes))
        centers, labels = _cluster(shares[clustering], classes, stream)
        return ClassTrial(
            clustering=clustering,
            classes=classes,
            mean_deviance=Regression(sample, {"class": labels}).mean_deviance(),
            centers=tuple(map(tuple, centers.tolist())),
        )

    tasks = []
    for clustering, points in shares.items():
        most = len(_distinct_rows(points, settings.max_trip_classes))
        tasks += [(clustering, k) for k in range(min(settings.min_trip_classes, most), most + 1)]
    with serial_blas():
        return map_on_threads(attempt, tasks, settings.threads)


def _distinct_rows(points: Floats, most: int) -> list[int]:
    """Return the positions of the first rows that differ from each other, up to `most` of them."""
    rows: list[int] = []
    is_new = np.ones(len(points), dtype=bool)
    while is_new.any() and len(rows) < most:
        rows.append(int(is_new.argmax()))
        is_new &= (points != points[rows[-1]]).any(axis=1)
    return rows


def _cluster(points: Floats, classes: int, stream: np.random.Generator) -> tuple[Floats, Floats]:
    """Return the k-means centres from slow to fast, and each row's class, counted from 1."""
    drawn = stream.permutation(len(points))[:_TRIAL_ROWS]
    trial = points[np.union1d(drawn, _distinct_rows(points, classes))]
    # On more threads, scikit-learn adds in an order that varies.
    with threadpool_limits(limits=1, user_api="openmp"):
        best = KMeans(classes, n_init=_STARTS, random_state=stream.integers(2**32)).fit(trial)
        final = KMeans(classes, init=best.cluster_centers_, n_init=1).fit(points)
    centers = final.cluster_centers_.clip(0, 1)
    order = np.argsort(centers @ np.arange(points.shape[1]), kind="stable")
    return centers[order], 1 + np.argsort(order)[final.labels_]
