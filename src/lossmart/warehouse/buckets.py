"""S3-compatible storage, through fsspec. Each machine takes credentials from its environment."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from lossmart.errors import LossmartError

_ANY_URL = re.compile(r"[A-Za-z][\w+]+://")
_BUCKET_URL = re.compile(r"s3://[\w.-]+(?:/[^/?*\[\]]+)*")
_SECRET_VARIABLES = ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")
_USER_IN_URL = re.compile(r"://\S*@")


def is_url(place: object) -> bool:
    """Return whether a place is given as a URL, and not as a folder."""
    return _ANY_URL.match(str(place)) is not None


def checked_url(given: str, option: str) -> str:
    """Return the URL without a last slash. A wrong one is not quoted, since it may hold a key."""
    url = given.rstrip("/")
    if not _BUCKET_URL.fullmatch(url):
        raise LossmartError(
            f"{option} takes a URL of the form s3://BUCKET/FOLDER, with no key, parameter or "
            "wildcard in it. Keys go in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a server "
            "other than Amazon's in AWS_ENDPOINT_URL."
        )
    return url


@contextmanager
def reaching(url: str) -> Iterator[Any]:
    """Yield fsspec's file system. A failure names the URL, and no credential."""
    try:
        yield _file_system()
    except LossmartError:
        raise
    except Exception as error:  # The client, its HTTP library and the server each have their own.
        cause = "it does not exist" if isinstance(error, FileNotFoundError) else str(error)
        cause = _without_secrets(cause or type(error).__name__).rstrip(".")
        raise LossmartError(
            f"{url} cannot be used: {cause}. Check the URL, and that AWS_ENDPOINT_URL, "
            "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY are right on every machine."
        ) from None


def download(url: str, path: Path) -> Path:
    """Copy an object into a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with reaching(url) as bucket:
        bucket.get_file(url, str(path))
    return path


def _without_secrets(message: str) -> str:
    secrets = [word for name in _SECRET_VARIABLES for word in os.environ.get(name, "").split()]
    for secret in sorted(secrets, key=len, reverse=True):
        message = message.replace(secret, "***")
    return _USER_IN_URL.sub("://", message)


@cache
def _file_system() -> Any:
    try:
        import s3fs
    except ImportError:
        raise LossmartError(
            "s3:// needs s3fs. Install Lossmart with its extra: pip install '.[s3]'."
        ) from None
    # At lower levels, these log each request's headers.
    for name in ("aiobotocore", "botocore", "s3fs"):
        logging.getLogger(name).setLevel(logging.WARNING)
    # s3fs tries five times itself, so a server that is down would be asked 25 times.
    options = {"retries": {"total_max_attempts": 2}}
    return s3fs.S3FileSystem(use_listings_cache=False, config_kwargs=options)
