"""The public models, as their YAML describes them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from lossmart.catalog.project import PROJECT_DIR
from lossmart.catalog.setting_groups import PROJECT_FILE
from lossmart.export.tables import PUBLIC_SCHEMAS, Column

_MODELS = PROJECT_DIR / "models"
_DOCS_BLOCK = re.compile(r"{%\s*docs (\w+)\s*%}(.*?){%\s*enddocs\s*%}", re.DOTALL)
_DOCS_CALL = re.compile(r"""{{\s*doc\(["'](\w+)["']\)\s*}}""")


@dataclass(frozen=True)
class Model:
    schema: str
    name: str
    description: str
    key: list[str]
    columns: list[Column]


def public_models() -> list[Model]:
    blocks = {
        name: text.strip()
        for path in _MODELS.rglob("*.md")
        for name, text in _DOCS_BLOCK.findall(path.read_text(encoding="utf-8"))
    }
    models = [
        _model(schema, described, blocks)
        for schema, folder in _public_folders(_load(PROJECT_FILE)["models"]["lossmart"], _MODELS)
        for path in folder.rglob("*.yml")
        for described in _load(path).get("models", ())
        if "columns" in described  # A macro has none.
    ]
    return sorted(models, key=_place)


def with_scores(models: list[Model]) -> list[Model]:
    """And the tables that `lossmart score` adds, which are no dbt models."""
    sources = _load(_MODELS / "scoring/_sources.yml")["sources"]
    (source,) = (source for source in sources if source["name"] == "lossmart_scores")
    scored = [
        Model(
            "telematics",
            table["name"],
            table["description"],
            [table["config"]["meta"]["key"]],
            [Column(**column) for column in table["columns"]],
        )
        for table in source["tables"]
    ]
    return sorted([*models, *scored], key=_place)


def _place(model: Model) -> tuple[int, str]:
    return PUBLIC_SCHEMAS.index(model.schema), model.name


def _public_folders(config: Mapping[str, Any], folder: Path) -> Iterator[tuple[str, Path]]:
    if config.get("+access") == "public":
        yield config["+schema"], folder
    for name, inner in config.items():
        if not name.startswith("+"):
            yield from _public_folders(inner, folder / name)


def _model(schema: str, described: Mapping[str, Any], blocks: Mapping[str, str]) -> Model:
    def description(node: Mapping[str, Any]) -> str:
        return _DOCS_CALL.sub(lambda call: blocks[call[1]], node["description"]).strip()

    (key,) = (
        test["unique_key"]["arguments"]["columns"]
        for test in described["data_tests"]
        if isinstance(test, dict) and "unique_key" in test
    )
    columns = [
        Column(column["name"], column["data_type"], description(column))
        for column in described["columns"]
    ]
    return Model(schema, described["name"], description(described), key, columns)


def _load(path: Path) -> Any:
    return yaml.safe_load(path.read_bytes())
