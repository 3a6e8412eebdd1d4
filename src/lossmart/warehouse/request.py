"""What is asked of a build, and what it tells in return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a user asked for."""

    output: Path
    #: Settings, over those of `lossmart.yml`. Without `input_dir` or a table, the demo is built.
    overrides: Mapping[str, Any] = field(default_factory=dict)
    #: Frames that stand for inputs, by the input's name.
    tables: Mapping[str, Any] = field(default_factory=dict)
    only: Sequence[str] = ()
    full_refresh: bool = False
    scheduler: str | None = None
    shard_storage: str | None = None


class Listener:
    """Hears how a build is going. This one does nothing about it."""

    def on_step(self, name: str, done: int, total: int) -> None:
        """Hear that a model or a test has ended."""

    def on_progress(self, name: str, share: float) -> None:
        """Hear, from any thread, what share of a model's loop is done. Each loop starts at 0."""

    def on_warning(self, text: str) -> None:
        """Hear what the user must know before the database is replaced."""


@dataclass(frozen=True)
class Outcome:
    #: False if the database was up to date, and was not touched.
    is_changed: bool
    kept: list[str]
    notices: list[str]
