"""The errors that a user can cause and mend."""

import difflib
from collections.abc import Iterable


class LossmartError(Exception):
    """A mistake in the inputs, settings or command. The message says where, what and what to do."""


class NotEstimableError(LossmartError):
    """The data is valid, but cannot support the estimate that was asked for."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known name, or nothing if none is near."""
    by_lowercase = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.lower(), by_lowercase, n=1)
    return f' Did you mean "{by_lowercase[nearest[0]]}"?' if nearest else ""
