"""Group a session's statements into one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager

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


def _transaction_id(session: DuckDBPyConnection) -> int:
    ((found,),) = session.execute("select txid_current()").fetchall()
    return int(found)
