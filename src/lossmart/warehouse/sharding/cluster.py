"""Workers on Dask distributed. It places the tasks, and redoes those of a worker that dies."""

import asyncio
import hashlib
import logging
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

from lossmart import __version__
from lossmart.errors import LossmartError
from lossmart.numerics.progress import Progress
from lossmart.numerics.shards import Step
from lossmart.warehouse.buckets import is_url
from lossmart.warehouse.sharding.store import Store, own_folder

try:
    import distributed
except ImportError:
    raise LossmartError(
        "--scheduler needs Dask. Install Lossmart with its extra: pip install '.[cluster]'."
    ) from None

_CONNECT_SECONDS = 8
# Time for a nanny or an operator to bring a worker back.
_WITHOUT_WORKERS_SECONDS = 120
_POLL_SECONDS = 5
_MARKER = "marker"

_CONNECTING = Lock()


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        # Dask would print the tracebacks of what this class words itself.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            # A client hangs on a malformed address, and on a server that never replies.
            asyncio.run(asyncio.wait_for(_greet(address), _CONNECT_SECONDS))
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:  # Whatever listens there may answer anything.
            cause = str(error) or f"no reply in {_CONNECT_SECONDS} seconds"
            raise LossmartError(
                f"No Dask scheduler answers at {address} ({cause}). Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None

    def results(self, step: Step, items: Sequence[Any]) -> list[Any]:
        with self._blamed():
            return list(self._client.gather(self._finished(step, items)))

    def kept(self, step: Step, items: Sequence[Any]) -> list[Any]:
        with self._blamed():
            return self._finished(step, items)

    def check(self, store: Store) -> None:
        """Every worker must have this Lossmart, and be able to read and write the store."""
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise LossmartError(
                f"The scheduler at {self._address} has no worker. Start some with "
                f"`dask worker {self._address}`."
            ) from None
        with own_folder() as folder:
            (folder / _MARKER).write_text(__version__, encoding="utf-8")
            store.put(folder / _MARKER, _MARKER)
        found = self._client.run(_inspected, store.root, on_error="return")
        for worker, answer in sorted(found.items()):
            if isinstance(answer, BaseException) or answer[0] != __version__:
                raise LossmartError(
                    f"The worker {worker} does not run Lossmart {__version__}. Install it there."
                )
            if answer[1] and is_url(store.root):
                raise LossmartError(f"On the worker {worker}: {answer[1]}")
            if answer[1]:
                raise LossmartError(
                    f"The worker {worker} does not see {Path(store.root).parents[1]}. Put the "
                    "database on storage that every worker has at the same path, and may write "
                    "to, or give --shard-storage."
                )

    def sees(self, paths: Sequence[Path]) -> bool:
        """Return whether every worker has these files, as this machine has them."""
        places = [str(path.absolute()) for path in paths]
        own = _stamps(places)
        with self._blamed():
            found = self._client.run(_stamps, places, on_error="return")
        return own is not None and all(answer == own for answer in found.values())

    def _finished(self, step: Step, items: Sequence[Any]) -> list[Any]:
        name = f"lossmart-{uuid.uuid4().hex}"
        keys = [f"{name}-{place}" for place in range(len(items))]
        futures: list[Any] = self._client.map(step, items, key=keys)
        staffed_at, progress, counted = time.monotonic(), Progress(len(futures)), 0
        while not all(future.done() for future in futures):
            with suppress(TimeoutError), self._client.as_current():
                distributed.wait(futures, timeout=_POLL_SECONDS)
                break
            done = sum(future.done() for future in futures)
            progress.advance(done - counted)
            counted = done
            if self._client.nthreads():
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > _WITHOUT_WORKERS_SECONDS:
                raise LossmartError(f"The scheduler at {self._address} has lost all its workers.")
        for future in futures:
            if future.status == "error":
                future.result()
        return futures

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except distributed.KilledWorker:
            raise LossmartError(
                "Several workers died on one shard. Give them more memory, or lower "
                "readings_per_shard."
            ) from None
        except Exception:
            if self._client.status == "running":
                raise
            raise LossmartError(f"The scheduler at {self._address} has gone away.") from None


def cluster_at(address: str) -> Cluster:
    with _CONNECTING:
        return _connected(address)


_connected = cache(Cluster)


async def _greet(address: str) -> None:
    arguments = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=arguments) as server:
        if (kind := (await server.identity())["type"]) != "Scheduler":
            raise ValueError(f"a {kind.lower()} does")


def _inspected(root: str) -> tuple[str, str | None]:
    """Return this worker's version, and why it cannot use the store."""
    store = Store(root)
    try:
        with own_folder() as folder:
            store.put(store.fetch(_MARKER, folder), f"{_MARKER}-{uuid.uuid4().hex}")
    except (LossmartError, OSError) as error:
        return __version__, str(error)
    return __version__, None


def _stamps(places: Sequence[str]) -> str | None:
    """Return a digest of the files' sizes and times, or None if any is no regular file."""
    paths = list(map(Path, places))
    if not all(path.is_file() for path in paths):
        return None
    stamps = [(found.st_size, int(found.st_mtime)) for found in map(Path.stat, paths)]
    return hashlib.sha256(repr(stamps).encode()).hexdigest()
