"""Lossmart: property-casualty insurance files in, one database of finished analyses out.

`build` makes that database from frames or files. The statistics also work by themselves: each
analysis has a package, such as `lossmart.reserves`. What `__all__` does not list may change.
"""

from typing import TYPE_CHECKING, Any

from lossmart.errors import LossmartError, NotEstimableError

if TYPE_CHECKING:
    from lossmart.api import BuildResult, build
    from lossmart.report.findings import Finding

__all__ = ["BuildResult", "Finding", "LossmartError", "NotEstimableError", "__version__", "build"]

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing one statistic does not load the whole warehouse.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from lossmart import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
