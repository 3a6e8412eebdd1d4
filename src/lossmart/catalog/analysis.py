"""How an analysis is declared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from lossmart.catalog.setting_groups import GeneralSettings


@dataclass(frozen=True, kw_only=True)
class Analysis:
    #: Also its dbt tag, and the schema of its public tables.
    name: str
    #: Its place among the analyses in the findings, the report and the manual.
    position: int
    #: Every input that it reads.
    inputs: tuple[str, ...]
    #: It runs when any one of these inputs is present.
    needs: tuple[str, ...]
    settings: type[GeneralSettings]
    #: The models that give its rows of `audit.skipped` and of `audit.exclusions`.
    skips_model: str
    exclusions_model: str | None = None
    #: For tables that rest on only some inputs: a pattern of their names, and those inputs.
    #: The first pattern that matches counts.
    table_inputs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def inputs_of_table(self, table: str) -> tuple[str, ...]:
        """Return the inputs that one of its public tables rests on."""
        for pattern, inputs in self.table_inputs.items():
            if fnmatchcase(table, pattern):
                return inputs
        return self.inputs
