"""Where the dbt project is, and which analyses it holds."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the project inside the package. A checkout has it at the root.
PROJECT_DIR = _PACKAGE / "_dbt" if (_PACKAGE / "_dbt").is_dir() else _PACKAGE.parents[1]

# Each analysis, which is a dbt tag and a schema, and the inputs that it reads.
ANALYSES = {
    "reserves": ("schedule_p",),
    "telematics": ("telematics", "accidents"),
    "diversification": ("state_page", "financials", "schedule_p"),
}
