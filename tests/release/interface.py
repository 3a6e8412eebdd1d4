"""Describe what is public, as plain data.

It imports only public names, so that it runs against a release's code and against today's. As a
script, it takes the module of the `lossmart` command, and prints the commands and Python names.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import sys
import typing

import duckdb
import typer

import lossmart


def tables(database):
    """Return each public table's columns and their types."""
    found = {}
    with duckdb.connect(database, read_only=True) as session:
        listed = session.sql("""
            select schema_name || '.' || table_name, column_name, data_type from duckdb_columns()
            where not internal and not starts_with(schema_name, '_') order by 1, column_index
        """)
        for table, column, data_type in listed.fetchall():
            found.setdefault(table, {})[column] = data_type
    return found


def macros(database):
    """Return each macro's parameters."""
    with duckdb.connect(database, read_only=True) as session:
        listed = session.sql("""
            select schema_name || '.' || function_name, parameters from duckdb_functions()
            where not internal order by 1
        """)
        return dict(listed.fetchall())


def commands(app):
    """Return each command's flags by name, and its arguments by position."""
    program = typer.main.get_command(app)
    found = {}
    for name, command in {"lossmart": program, **program.commands}.items():
        found[name] = {}
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        types = typing.get_type_hints(command.callback)
        for parameter in command.params:
            choices = getattr(types[parameter.name], "__members__", {}).values()
            described = {
                "required": parameter.required,
                "default": None if parameter.default is None else str(parameter.default),
                "repeatable": parameter.multiple,
                "takes a value": not getattr(parameter, "is_flag", False),
                "choices": {choice.value: True for choice in choices},
            }
            if parameter in arguments:
                found[name][f"argument {arguments.index(parameter) + 1}"] = described
            else:
                found[name] |= dict.fromkeys(parameter.opts, described)
    return found


def python_names(packages):
    """Return a description of each name in each package's `__all__`."""
    found = {}
    for package in packages:
        module = importlib.import_module(package)
        found[package] = {name: describe(getattr(module, name)) for name in module.__all__}
    return found


def describe(value):
    """Return a function's parameters, or a class's with its fields and methods."""
    if not callable(value):
        return {}
    if not inspect.isclass(value):
        return {"parameters": _parameters(value)}
    if issubclass(value, BaseException):
        return {"bases": {base.__name__: True for base in value.__mro__[1:]}}
    members = {}
    for name in dir(value):
        if not name.startswith("_"):
            member = getattr(value, name)
            members[name] = describe(member) if inspect.isfunction(member) else {}
            if inspect.ismethod(member):
                members[name] = describe(member) | {"is a class method": True}
    if dataclasses.is_dataclass(value):
        members |= {field.name: {} for field in dataclasses.fields(value)}
    members = {name: member for name, member in members.items() if not name.startswith("_")}
    return {"parameters": _parameters(value), "members": members}


def _parameters(function):
    found = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        described = {"required": parameter.default is parameter.empty}
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            described = {"required": False}
        elif not described["required"]:
            described["default"] = repr(parameter.default)
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            described["position"] = position
        if parameter.kind != parameter.POSITIONAL_ONLY:
            described["by keyword"] = True
        found[parameter.name] = described
    return found


def broken_promises(released, today, place=""):
    """Return what the release had and today lacks or has changed, and what is newly required."""
    if not isinstance(released, dict) or not isinstance(today, dict):
        is_relaxed = place.endswith("/required") and not today
        return [] if released == today or is_relaxed else [f"{place}: {released} is now {today}"]
    broken = []
    for key, value in released.items():
        if key in today:
            broken += broken_promises(value, today[key], f"{place}/{key}")
        else:
            broken.append(f"{place}/{key} is gone")
    for key, value in today.items():
        if key not in released and isinstance(value, dict) and value.get("required") is True:
            broken.append(f"{place}/{key} is new and required")
    return broken


def _print_interface(command_module):
    packages = ["lossmart"]
    for module in pkgutil.iter_modules(lossmart.__path__, "lossmart."):
        is_candidate = module.ispkg and "._" not in module.name
        if is_candidate and hasattr(importlib.import_module(module.name), "__all__"):
            packages.append(module.name)
    app = importlib.import_module(command_module).app
    print(json.dumps({"commands": commands(app), "python": python_names(packages)}))


if __name__ == "__main__":
    _print_interface(sys.argv[1])
