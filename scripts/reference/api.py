"""The Python reference, from the docstrings of the public names."""

import importlib.util
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType
from typing import Any

import docstring_parser
from docstring_parser import Docstring, DocstringStyle

from lossmart.catalog.analyses import ANALYSES
from scripts.reference.markdown import page, table

_INTRODUCTION = """
These are the public names of Lossmart's Python packages. Any other name is internal, and may
change. `help()` shows the same text, and every example here runs as a test. An example that
imports nothing expects `import numpy as np` and its own package's names.
"""


def public_packages() -> list[ModuleType]:
    """Import `lossmart`, and the package of each analysis that has one."""
    names = ["lossmart", *(f"lossmart.{analysis}" for analysis in ANALYSES)]
    return [importlib.import_module(name) for name in names if importlib.util.find_spec(name)]


def public_objects(package: ModuleType) -> dict[str, Any]:
    """Return a package's functions and then its classes, each followed by its methods."""
    exported = {name: getattr(package, name) for name in getattr(package, "__all__", ())}
    found = {}
    for name in sorted(exported, key=lambda name: inspect.isclass(exported[name])):
        if not callable(exported[name]):
            continue
        found[f"{package.__name__}.{name}"] = exported[name]
        if inspect.isclass(exported[name]):
            for member_name, member in _members(exported[name]):
                found[f"{package.__name__}.{name}.{member_name}"] = member
    return found


def parsed_docstring(documented: Any) -> Docstring:
    """Split an object's numpydoc docstring into its sections."""
    return docstring_parser.parse(documented.__doc__ or "", DocstringStyle.NUMPYDOC)


def example_of(documented: Any) -> str:
    """Return the text of an object's Examples section, which is its last, or "" if it has none."""
    return inspect.cleandoc(documented.__doc__ or "").partition("Examples\n--------\n")[2]


def parameters_of(documented: Any) -> list[inspect.Parameter]:
    """List what a caller passes to a function, a method or a class's own constructor."""
    if _is_property(documented):
        return []
    if inspect.isclass(documented) and not inspect.isfunction(documented.__init__):
        return []
    parameters = inspect.signature(documented).parameters
    return [parameter for name, parameter in parameters.items() if name != "self"]


def api_page() -> str:
    """Write the page, with an index and then a section for each package."""
    index, sections = [], []
    for package in public_packages():
        sections += [f"## `{package.__name__}`", inspect.getdoc(package) or ""]
        for name, documented in public_objects(package).items():
            is_member = name.rpartition(".")[0] != package.__name__
            sections.append(f"{'####' if is_member else '###'} `{name}`")
            sections += _entry(name, documented)
            if not is_member:
                link = f"[`{name}`](#{name.replace('.', '').lower()})"
                index.append([link, _description(documented).partition("\n\n")[0]])
    index.append(["`lossmart.__version__`", "The version of Lossmart, as text."])
    return page("# Python reference", _INTRODUCTION, table(["Name", "Purpose"], index), *sections)


def _members(kind: type) -> Iterator[tuple[str, Any]]:
    """Yield the public methods and properties that Lossmart gives a class, inherited or not."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("lossmart")]
    for name in dict.fromkeys(name for base in own for name in vars(base)):
        member = getattr(kind, name, None)
        if not name.startswith("_") and (inspect.isroutine(member) or _is_property(member)):
            yield name, member


def _is_property(member: Any) -> bool:
    return isinstance(member, property | cached_property)


def _description(documented: Any) -> str:
    """Return the text above a docstring's first section."""
    return re.split(r"\n\n[A-Z][\w ]+\n-{3,}\n", inspect.cleandoc(documented.__doc__ or ""))[0]


def _entry(name: str, documented: Any) -> Iterator[str]:
    docstring = parsed_docstring(documented)
    has_parameters = any(item.args[0] == "param" for item in docstring.params)
    if has_parameters or (inspect.isroutine(documented) and not _is_property(documented)):
        yield f"```text\n{_call(name.rpartition('.')[2], documented)}\n```"
    yield _description(documented)
    for section, title in (("param", "Parameter"), ("attribute", "Attribute")):
        rows = [
            [f"`{item.arg_name}`", item.type_name or "", item.description or ""]
            for item in docstring.params
            if item.args[0] == section
        ]
        if rows:
            yield table([title, "Type", "Meaning"], rows)
    for title, items in (("Returns", docstring.many_returns), ("Raises", docstring.raises)):
        if items:
            rows = [[f"`{item.type_name}`", item.description or ""] for item in items]
            yield table([title, "Meaning"], rows)
    for section_text in docstring.meta:
        if section_text.args[0] in ("notes", "warnings", "see_also", "references"):
            yield section_text.description or ""
    for paragraph in example_of(documented).split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif paragraph:
            yield paragraph


def _call(name: str, documented: Any) -> str:
    """Write a signature with its defaults. The table of parameters gives the types."""
    bare = [item.replace(annotation=item.empty) for item in parameters_of(documented)]
    signature = name + str(inspect.Signature(bare))
    return textwrap.fill(signature, 96, subsequent_indent="    ", break_on_hyphens=False)
