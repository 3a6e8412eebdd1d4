"""Recognise the three layouts of the Casualty Actuarial Society's Schedule P data."""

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
    """A layout, whose money is in thousands. `line` is None unless a header or name gives it."""

    name: str
    line: str | None = None
    line_source: str | None = None


def cas_layout(headers: Sequence[str], file_name: str) -> CasLayout | None:
    """Return the layout that these headers belong to, or None if they belong to none."""
    names = [squashed(header) for header in headers]
    matches = [re.fullmatch(CAS_HEADERS["paid_loss"], name) for name in names]
    paid = [match for match in matches if match]
    if "grcode" not in names or not paid:
        return None
    if "lob" in names:
        return CasLayout("CAS with a LOB column")
    if suffix := paid[0][1]:
        return CasLayout("CAS with suffixes", CAS_LINES[_SUFFIX_LINES[suffix]], "the headers")
    lines = [line for code, line in CAS_LINES.items() if code in squashed(file_name)]
    return CasLayout("CAS by file name", lines[0] if len(lines) == 1 else None, "the file's name")
