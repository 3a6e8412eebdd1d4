"""The table reference: an index, and a page for each schema."""

import itertools
from collections.abc import Iterator, Sequence

from lossmart.catalog.analyses import ANALYSES
from scripts.reference.markdown import page, table
from scripts.reference.models import Model

_INTRODUCTION = """
Every public table, with its key and its columns. The database holds the same descriptions as
comments. A table holds NULL, never NaN or infinity. Figures in a description are those of the
default [settings](../settings.md).
"""


def table_pages(models: Sequence[Model]) -> dict[str, str]:
    pages = {}
    index = ["# Tables", _INTRODUCTION]
    for schema, group in itertools.groupby(models, lambda model: model.schema):
        tables = list(group)
        links = "[All tables](README.md)"
        if schema in ANALYSES:
            links += f" · [The method, and how to read these](../{schema}.md)"
        pages[f"tables/{schema}.md"] = page(
            f"# Tables in `{schema}`", links, *itertools.chain(*map(_section, tables))
        )
        rows = (
            [f"[`{model.name}`]({schema}.md#{model.name})", model.description] for model in tables
        )
        index += [f"## [`{schema}`]({schema}.md)", table(["Table", "Holds"], rows)]
    return {"tables/README.md": page(*index), **pages}


def _section(model: Model) -> Iterator[str]:
    yield f"## `{model.name}`"
    yield model.description
    yield "Key: " + ", ".join(f"`{name}`" for name in model.key)
    yield table(
        ["Column", "Type", "Holds"],
        ([f"`{c.name}`", c.data_type, c.description or ""] for c in model.columns),
    )
