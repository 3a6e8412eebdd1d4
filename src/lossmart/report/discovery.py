"""Find an analysis's module by its name, so that a new analysis needs no entry in a list."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def module_of(package: str, analysis: str) -> ModuleType | None:
    """Return the package's module that is named after the analysis, if it has one."""
    name = f"{package}.{analysis}"
    return import_module(name) if find_spec(name) else None
