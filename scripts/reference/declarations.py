"""The dbt files that follow from the catalog: sources, a model for each input, and its lists."""

import yaml

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.columns import Column
from lossmart.catalog.inputs import INPUTS


def input_models() -> dict[str, str]:
    """Return the SQL of each input's model, by file name."""
    return {f"input_{name}.sql": f"{{{{ read_input('{name}') }}}}\n" for name in INPUTS}


def input_properties() -> str:
    """Return the YAML that describes the inputs as sources, and their models."""
    tables = [
        {
            "name": name,
            "description": declared.description,
            "columns": [_described(column) for column in declared.columns],
        }
        for name, declared in INPUTS.items()
    ]
    source = {
        "name": "lossmart_files",
        "description": "What the reader takes from the input folder. SQL cannot select from these.",
        "tables": tables,
    }
    models = [
        {"name": f"input_{name}", "description": f"Every row of `{name}`, typed, with its status."}
        for name in INPUTS
    ]
    properties = {"sources": [source], "models": models}
    return yaml.safe_dump(properties, sort_keys=False, width=100)


def catalog_macros() -> str:
    """Return the macros by which SQL knows the inputs and the analyses."""
    exclusions = {declared.exclusions_model for declared in INPUTS.values()}
    exclusions |= {analysis.exclusions_model for analysis in ANALYSES.values()}
    lists = {
        "input_names": list(INPUTS),
        "inputs_with_seeds": [name for name, declared in INPUTS.items() if declared.has_seed],
        "exclusions_models": sorted(name for name in exclusions if name),
        "skips_models": [analysis.skips_model for analysis in ANALYSES.values()],
    }
    macros = [_macro(name, "[]", list(map(repr, items))) for name, items in lists.items()]
    needs = [f"{name!r}: {list(analysis.needs)}" for name, analysis in ANALYSES.items()]
    return "\n\n".join([*macros, _macro("analysis_needs", "{}", needs)])


def _macro(name: str, brackets: str, items: list[str]) -> str:
    lines = "".join(f"        {item},\n" for item in items)
    value = f"{brackets[0]}\n{lines}    {brackets[1]}"
    return f"{{% macro {name}() -%}}\n    {{{{ return({value}) }}}}\n{{%- endmacro %}}\n"


def _described(column: Column) -> dict[str, str]:
    need = "Optional" if column.is_optional else "Required"
    return {"name": column.name, "description": f"{need} {column.role}: {column.kind}."}
