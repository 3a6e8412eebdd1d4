"""Read and check what a user writes in YAML, with errors that name the place."""

import re
from collections.abc import Hashable, Mapping
from typing import Any, Self

import pydantic
import yaml

from lossmart.errors import LossmartError, did_you_mean


class Section(pydantic.BaseModel):
    """A mapping in which an unknown key is an error."""

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    hint = did_you_mean(str(key), known) or f" Known: {', '.join(known)}."
                    raise ValueError(f'"{key}" is unknown.{hint}')
        return given

    @classmethod
    def checked(cls, given: Any, place: str) -> Self:
        """Validate `given`, or raise an error that names `place` and the first fault."""
        try:
            return cls.model_validate(given)
        except pydantic.ValidationError as error:
            fault = error.errors()[0]
            where = ", ".join(filter(None, [place, ".".join(map(str, fault["loc"]))]))
            if fault["type"] == "value_error":
                raise LossmartError(f"{where}: {fault['ctx']['error']}") from None
            expected = re.sub(r"^Input ", "It ", re.sub(r" or instance of \w+", "", fault["msg"]))
            raise LossmartError(f"{where}: {fault['input']!r} will not do. {expected}.") from None


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        # PyYAML lets the last of two equal keys win, which would hide a setting.
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f'"{key.value}" is given twice'
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


# YAML 1.1 reads 010 as eight, 1:30 as ninety and NO as false. Keep every scalar but null as it
# was written, and let the field that receives it convert.
_Loader.yaml_implicit_resolvers = {}
for _first, _resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items():
    _Loader.yaml_implicit_resolvers[_first] = [
        (tag, pattern) for tag, pattern in _resolvers if tag.endswith((":null", ":merge"))
    ]


def parse_yaml(text: str | bytes, place: str) -> Any:
    """Parse YAML into mappings, lists, text and None. Errors call the document `place`."""
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise LossmartError(f"{place}{line}: this is not valid YAML: {error.problem}.") from None
    except (ValueError, KeyError) as error:  # From an explicit tag, such as !!int.
        raise LossmartError(f"{place}: a tagged value is wrong: {error}.") from None
    except yaml.YAMLError:
        raise LossmartError(f"{place}: this is not readable text. Save it as UTF-8.") from None
