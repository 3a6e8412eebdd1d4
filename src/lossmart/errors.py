"""The errors that a user can cause and mend, and helpers that word them."""

import difflib
from collections.abc import Container, Iterable


class LossmartError(Exception):
    """A mistake in the inputs, settings or command.

    The message says where the mistake is, what it is, and what to do.

    Examples
    --------
    >>> from lossmart import LossmartError
    >>> from lossmart.diversification import measure_diversification
    >>> try:
    ...     measure_diversification([-1.0], [0.1], [[1.0]])
    ... except LossmartError as error:
    ...     print(error)
    No premium or risk may be negative.
    """


class NotEstimableError(LossmartError):
    """The data is valid, but cannot support the estimate that was asked for.

    It is a kind of `LossmartError`. Catch it to pass over one insurer or sample among many.

    Examples
    --------
    >>> from lossmart import NotEstimableError
    >>> from lossmart.reserves import fit_variance_curve
    >>> try:
    ...     fit_variance_curve([0.2, 0.2], [0.01, -0.01])
    ... except NotEstimableError as error:
    ...     print(error)
    The fitted payments do not vary.
    """


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the nearest known name, or "" if none is near."""
    by_lowercase = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.lower(), by_lowercase, n=1)
    return f' Did you mean "{by_lowercase[nearest[0]]}"?' if nearest else ""


def require_columns(table: Container[str], needed: Iterable[str], table_name: str) -> None:
    """Raise an error that names every needed column that the table lacks."""
    missing = [name for name in dict.fromkeys(needed) if name not in table]
    if missing:
        raise LossmartError(f"{table_name} lacks the columns {', '.join(missing)}.")
