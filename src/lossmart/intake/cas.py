"""The three layouts in which the Casualty Actuarial Society's Schedule P data circulates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lossmart.catalog.columns import squashed
from lossmart.catalog.inputs.schedule_p import CAS_LINES

_SUFFIX_LINES = {
    "b": "ppauto",
    "c": "comauto",
    "d": "wkcomp",
    "f2": "medmal",
    "h1": "othliab",
    "r1": "prodliab",
}
_SUFFIX = f"({'|'.join(_SUFFIX_LINES)})?"

# Patterns for squashed headers.
CAS_HEADERS = {
    "insurer_id": "grcode",
    "insurer_name": "grname",
    "line": "lob",
    "report_year": "developmentyear",
    "incurred_loss": f"(?:incurloss|incurredlosses){_SUFFIX}",
    "paid_loss": f"cumpaidloss{_SUFFIX}",
    "earned_premium": f"earnedpremnet{_SUFFIX}",
}


@dataclass(frozen=True)
class CasLayout:
    """Money is in thousands. `line` is None if neither the headers nor the file's name give it."""

    name: str
    line: str | None = None
    line_source: str | None = None


def cas_layout(headers: Sequence[str], file_name: str) -> CasLayout | None:
    names = [squashed(header) for header in headers]
    paid = [match for name in names if (match := re.fullmatch(CAS_HEADERS["paid_loss"], name))]
    if "grcode" not in names or not paid:
        return None
    if "lob" in names:
        return CasLayout("CAS with a LOB column")
    if suffix := paid[0][1]:
        return CasLayout("CAS with suffixes", CAS_LINES[_SUFFIX_LINES[suffix]], "the headers")
    lines = [line for code, line in CAS_LINES.items() if code in squashed(file_name)]
    return CasLayout("CAS by file name", lines[0] if len(lines) == 1 else None, "the file's name")
