"""Where the dbt project is, and which analyses it holds."""

from collections.abc import Sequence
from pathlib import Path

from lossmart._errors import LossmartError, did_you_mean

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the project inside the package. A checkout has it at the root.
PROJECT_DIR = _PACKAGE / "_dbt" if (_PACKAGE / "_dbt").is_dir() else _PACKAGE.parents[1]

# Each analysis, which is a dbt tag and a schema, and the inputs that it reads.
ANALYSES = {
    "reserves": ("schedule_p",),
    "telematics": ("telematics", "accidents"),
    "diversification": ("state_page", "financials", "schedule_p"),
    "law": ("financials", "net_premiums", "state_page", "law_adoptions"),
    "discounts": ("policy_years", "course_scenarios"),
}


def check_analyses(names: Sequence[str]) -> None:
    for name in names:
        if name not in ANALYSES:
            hint = did_you_mean(name, ANALYSES) or f" Known: {', '.join(ANALYSES)}."
            raise LossmartError(f'"{name}" is no analysis.{hint}')


def inputs_of(analyses: Sequence[str]) -> list[str]:
    check_analyses(analyses)
    return list(dict.fromkeys(name for analysis in analyses for name in ANALYSES[analysis]))
