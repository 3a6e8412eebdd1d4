"""Find the declarations in a folder, so that a new one needs no entry in a list."""

import importlib
import pkgutil
from typing import TypeVar

_Declaration = TypeVar("_Declaration")


def declared_in(package: str, kind: type[_Declaration]) -> list[_Declaration]:
    """Return every instance of `kind` that a module of the package holds."""
    folders = importlib.import_module(package).__path__
    modules = [
        importlib.import_module(f"{package}.{module.name}")
        for module in pkgutil.iter_modules(folders)
    ]
    values = [value for module in modules for value in vars(module).values()]
    return [value for value in values if isinstance(value, kind)]
