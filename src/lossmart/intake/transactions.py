"""Group a session's statements into one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
from duckdb import DuckDBPyConnection


@contextmanager
def one_transaction(session: DuckDBPyConnection) -> Iterator[None]:
    """Commit the block's statements together, unless the caller has a transaction open."""
    # Outside a transaction, each query has an id of its own.
    first, second = _transaction_id(session), _transaction_id(session)
    if first == second:
        yield
        return
    session.begin()
    try:
        yield
    except BaseException:
        session.rollback()
        raise
    session.commit()


class _Loan:
    def __init__(self, rows: pa.Table) -> None:
        self.rows = rows

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.rows.__arrow_c_stream__(requested_schema)


@contextmanager
def lent(session: DuckDBPyConnection, name: str, rows: pa.Table) -> Iterator[None]:
    """Let the block's SQL read the rows. A plain `register` would hold them until the commit."""
    session.register(name, loan := _Loan(rows))
    yield
    session.unregister(name)
    del loan.rows


def _transaction_id(session: DuckDBPyConnection) -> int:
    ((found,),) = session.execute("select txid_current()").fetchall()
    return int(found)
