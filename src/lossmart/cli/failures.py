"""How a command that publishes a database words its failure."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from lossmart.errors import LossmartError


@contextmanager
def changing_nothing() -> Iterator[None]:
    try:
        yield
    except (
        LossmartError,
        duckdb.OperationalError,
        duckdb.FatalException,
        duckdb.InvalidInputException,
    ) as error:
        cause = str(error).removeprefix("Invalid Input Error: ")
        raise LossmartError(f"{cause}\nNothing was changed.") from None
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise LossmartError(f"{place}{error.strerror or error}.\nNothing was changed.") from None
