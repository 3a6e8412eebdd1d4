"""Join a cluster for one run. This module loads quickly."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from lossmart.errors import LossmartError
from lossmart.warehouse.buckets import checked_url
from lossmart.warehouse.sharding.store import Store

if TYPE_CHECKING:
    from lossmart.warehouse.sharding.dispatch import Dispatch

# No setting: a lossmart.yml that came with someone's data must not send work anywhere.
_DISPATCH: ContextVar["Dispatch | None"] = ContextVar("dispatch", default=None)


@contextmanager
def on_cluster(
    address: str | None, folder: Path, shard_storage: str | None = None, *, is_lazy: bool = False
) -> Iterator[None]:
    """Within it, runners send their shards to that scheduler, if any.

    The shards go below the URL `shard_storage`, or else the folder. With `is_lazy`, a sharded model
    is empty on this machine until a runner needs its rows.
    """
    if address == "":
        raise LossmartError("--scheduler is empty. Give an address, such as tcp://HOST:8786.")
    store = Store(str(folder.absolute() / "shared"))
    if shard_storage is not None:
        # The name is hidden, in case the shards lie within the input folder.
        url = checked_url(shard_storage, "--shard-storage")
        store = Store(f"{url}/.lossmart-{uuid.uuid4().hex}")
        if address is None:
            raise LossmartError("--shard-storage is for a cluster. Give --scheduler too.")
    if address is None:
        yield
        return
    from lossmart.warehouse.sharding.cluster import cluster_at

    cluster = cluster_at(address)
    from lossmart.warehouse.sharding.dispatch import Dispatch

    token = _DISPATCH.set(Dispatch(cluster, store, folder, is_lazy))
    try:
        cluster.check(store)
        yield
    finally:
        _DISPATCH.reset(token)
        store.remove()


def current_dispatch() -> "Dispatch | None":
    """Return this run on a cluster, or None on one machine."""
    return _DISPATCH.get()
