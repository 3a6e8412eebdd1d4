"""The database that is scored. It is only read until the prices are ready, and then gains all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.database import attach, attach_work, sign_of_storing
from lossmart.warehouse.existing import Stamp, copy_database, log_of
from lossmart.warehouse.workspace import publish, refuse_changed


class Destination:
    """Takes over a session that has the database read-only, under the name `lossmart`."""

    def __init__(
        self, session: DuckDBPyConnection, database: Path, aside: Path, before: Stamp
    ) -> None:
        self._session = session
        self._database = database
        self._before = before
        self._draft = aside / "draft.duckdb"
        self._is_copy = False
        attach_work(session, aside)
        # A commit that also began a checkpoint could fail without saying whether it took effect.
        session.execute("""
            use work.main;
            set checkpoint_threshold = '1000 TB';
            pragma disable_checkpoint_on_shutdown
        """)

    def use_copy(self) -> None:
        """Go on in a copy that can be written to, and that `store` will publish by a rename."""
        self._session.execute("detach database if exists lossmart")
        copy_database(self._database, self._draft)
        attach(self._session, self._draft, read_only=False)
        self._is_copy = True

    def store(self, writes: Sequence[Callable[[], None]]) -> list[str]:
        """Keep all that the `writes` do, or none of it if one fails. Return notices."""
        if not self._is_copy:
            with _signed(self._database):
                if self._open_for_writing():
                    return self._store_in_place(writes)
            self.use_copy()
        self._commit(writes)
        self._session.execute("checkpoint lossmart; detach lossmart")
        publish(self._draft, self._database, self._before)
        return []

    def _open_for_writing(self) -> bool:
        """It fails if another program has the file open, or if the file is write-protected."""
        self._session.execute("detach lossmart")
        refuse_changed(self._database, self._before)
        try:
            attach(self._session, self._database, read_only=False)
        except LossmartError:
            return False
        return True

    def _store_in_place(self, writes: Sequence[Callable[[], None]]) -> list[str]:
        self._commit(writes)
        try:
            self._session.execute("checkpoint lossmart; detach lossmart")
        except duckdb.Error as error:
            cause = str(error).partition("\n")[0]
            return [
                f"The scores are stored, but partly in {log_of(self._database).name}. Keep that "
                f"file beside the database. The next score merges the two. ({cause})"
            ]
        return []

    def _commit(self, writes: Sequence[Callable[[], None]]) -> None:
        self._session.begin()
        try:
            for write in writes:
                write()
        except BaseException:
            with suppress(duckdb.Error):
                self._session.rollback()
            raise
        self._session.commit()


@contextmanager
def _signed(database: Path) -> Iterator[None]:
    """Within it, Lossmart's readers wait for the database instead of failing."""
    sign = sign_of_storing(database)
    sign.mkdir()
    try:
        yield
    finally:
        sign.rmdir()
