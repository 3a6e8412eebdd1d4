"""Workers on Dask distributed. It places the tasks, and redoes those of a worker that dies."""

import asyncio
import logging
import tempfile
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
from lossmart.numerics.shards import Step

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

    def check(self, folder: Path) -> None:
        """Every worker must have this Lossmart, and see the folder at the same path."""
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise LossmartError(
                f"The scheduler at {self._address} has no worker. Start some with "
                f"`dask worker {self._address}`."
            ) from None
        with tempfile.NamedTemporaryFile(dir=folder) as marker:
            found = self._client.run(_inspected, marker.name, on_error="return")
        for worker, answer in sorted(found.items()):
            if isinstance(answer, BaseException) or answer[0] != __version__:
                raise LossmartError(
                    f"The worker {worker} does not run Lossmart {__version__}. Install it there."
                )
            if not answer[1]:
                raise LossmartError(
                    f"The worker {worker} does not see {folder.parent}. Put the database on "
                    "storage that every worker has at the same path, and may write to."
                )

    def _finished(self, step: Step, items: Sequence[Any]) -> list[Any]:
        name = f"lossmart-{uuid.uuid4().hex}"
        keys = [f"{name}-{place}" for place in range(len(items))]
        futures: list[Any] = self._client.map(step, items, key=keys)
        staffed_at = time.monotonic()
        while not all(future.done() for future in futures):
            with suppress(TimeoutError), self._client.as_current():
                distributed.wait(futures, timeout=_POLL_SECONDS)
                break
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


def _inspected(marker: str) -> tuple[str, bool]:
    return __version__, Path(marker).exists()
