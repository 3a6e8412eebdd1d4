"""Check the `database:` of an input, and keep its password out of everything that is shown."""

import os
import re
from urllib.parse import quote, unquote

from lossmart.errors import LossmartError

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_PASSWORD_IN_URL = re.compile(r"://[^:]*:(.*)@")
_PASSWORD_AS_KEY = re.compile(r"(?i)(?:password|pwd)\s*=\s*([^&\s]*)")
# With a stray @ or /, the driver would take part of a password for a host, and name it in an error.
_POSTGRES_URL = re.compile(r"postgres(?:ql)?://(?:[^@/]*@)?[^@]*")


def has_written_password(given: object) -> bool:
    """Return whether some parsed YAML holds a password, other than as `${NAME}` in a URL."""
    if isinstance(given, dict):
        return "password" in given or has_written_password(list(given.values()))
    if isinstance(given, list):
        return any(map(has_written_password, given))
    return not all(map(_VARIABLE.fullmatch, _passwords(str(given))))


def is_url(database: str) -> bool:
    """Return whether `database` names a server, and not a file."""
    return "://" in database


def shown_database(database: str) -> str:
    """Return the database as it was written, without a URL's user and parameters."""
    if not is_url(database):
        return database
    return re.sub(r"://.*@", "://", database).partition("?")[0]


def expand_variables(database: str, place: str) -> str:
    """Replace each `${NAME}` by that environment variable. The result may hold a password."""

    def value_of(variable: re.Match[str]) -> str:
        if not os.environ.get(variable[1]):
            raise LossmartError(f"{place}: the environment variable {variable[1]} is not set.")
        value = os.environ[variable[1]]
        return quote(value, safe="") if is_url(database) else value

    return _VARIABLE.sub(value_of, database)


def is_postgres_url(database: str) -> bool:
    """Return whether `database` is a Postgres URL whose parts can be told apart."""
    return _POSTGRES_URL.fullmatch(database) is not None


def without_passwords(message: str, database: str) -> str:
    """Return a driver's message without PGPASSWORD, or any password of the expanded `database`."""
    if is_url(database) and re.search(r"\bURI\b|percent-encoded|unexpected spaces", message):
        # These messages quote pieces of the URL.
        return "its URL is malformed. Write special characters as escapes, such as %25 for %"
    passwords = _passwords(database)
    passwords += [*map(unquote, passwords), os.environ.get("PGPASSWORD", "")]
    for password in sorted(filter(None, passwords), key=len, reverse=True):
        message = message.replace(password, "***")
    return message


def _passwords(text: str) -> list[str]:
    return _PASSWORD_IN_URL.findall(text) + _PASSWORD_AS_KEY.findall(text)
