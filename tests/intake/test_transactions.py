import duckdb
import pyarrow as pa
import pytest

from lossmart.intake.transactions import lent, one_transaction


@pytest.fixture
def session():
    with duckdb.connect() as session:
        yield session.execute("create table amounts (paid integer)")


def stored(session):
    return session.sql("from amounts").fetchall()


def test_rows_show_to_others_only_when_the_block_ends(session):
    other = session.cursor()
    with one_transaction(session):
        session.execute("insert into amounts values (1)")
        assert stored(other) == []
    assert stored(other) == [(1,)]


def test_failure_keeps_its_error_and_leaves_the_session_usable(session):
    session.execute("insert into amounts values (1)")
    with pytest.raises(duckdb.ConversionException), one_transaction(session):
        session.execute("insert into amounts values (2); insert into amounts values ('x')")
    assert stored(session) == [(1,)]


def test_open_transaction_is_left_to_its_owner(session):
    session.begin()
    with one_transaction(session):
        session.execute("insert into amounts values (1)")
    assert stored(session) == [(1,)]
    session.rollback()
    assert stored(session) == []


def test_rows_that_were_lent_are_freed_before_the_commit(session):
    before = pa.total_allocated_bytes()
    with one_transaction(session):
        for _ in range(3):
            with lent(session, "batch", pa.table({"paid": pa.repeat(1, 1_000_000)})):
                session.execute("insert into amounts from batch")
        assert pa.total_allocated_bytes() - before < 1_000_000
    assert session.sql("select sum(paid) from amounts").fetchall() == [(3_000_000,)]
