"""Recognise the units of money and of speed that a header states."""

import re
from collections.abc import Sequence
from typing import Literal

from lossmart.catalog.columns import squashed

MoneyUnit = Literal["dollars", "thousands", "millions", "billions"]
SpeedUnit = Literal["mph", "km/h", "m/s", "knots"]
Unit = Literal[MoneyUnit, SpeedUnit]

#: In dollars, or in miles an hour.
FACTORS: dict[Unit, float] = {
    "dollars": 1,
    "thousands": 1000,
    "millions": 10**6,
    "billions": 10**9,
    "mph": 1,
    "km/h": 1 / 1.609344,
    "m/s": 3.6 / 1.609344,
    "knots": 1.852 / 1.609344,
}

_CURRENCY = r"(?:\$|usd|\bx|\bin|[(\['\u2019])\W{0,2}"
_MONEY: dict[Unit, str] = {
    "billions": r"billion|(?:\$|usd) ?bn?\b|\b(?:bn|bln)\b",
    "millions": rf"million|(?:\$|usd) ?m[mn]?\b|\b(?:mil|mln|mio|in mm)\b|\bmm? ?\$"
    rf"|{_CURRENCY}1?,?000,?000",
    "thousands": rf"thousand|(?:\$|usd) ?k\b|{_CURRENCY}1?,?000s?\b|\b000'?s\b"
    r"|\b000 omitted|\bk ?\$",
    "dollars": r"[(\[] ?(?:in )?(?:\$|usd|us\$|dollars|actual) ?[)\]]",
}
# mph comes last: `speed_mph (km/h)` is the usual name with a correction.
_SPEED: dict[Unit, str] = {
    "km/h": r"km ?(?:/|per|p)? ?h(?:r|our)?|kph|kilomet(?:er|re)s?(?: per | ?/ ?)h(?:r|our)?",
    "m/s": r"m ?(?:/|per|p)? ?s(?:ec)?|met(?:er|re)s?(?: per | ?/ ?)s(?:ec|econd)?",
    "knots": r"knots|kts?|kn",
    "mph": r"mph|mi ?/ ?h|miles per hour",
}
_ANY_SPEED = re.compile(rf"(?i)\b(?:in )?(?:{'|'.join(_SPEED.values())})\b")
_WORD_BREAK = re.compile(r"_|(?<=[a-z]{3})(?=[A-Z])")
# The units that exposures, headings and accelerations have anyway.
_USUAL = re.compile(r"(?i).*usd|.(?:years?|yrs?|g|m/s\^?[2\u00b2]|deg|degrees|\u00b0).\s*")
_UNIT_LABEL = re.compile(
    r"(?i)(?:(?:in|of|us|usd|dollars|thousands?|millions?|billions?|[kmb]|mm|bn|omitted|amount"
    r"|years?|yrs?|quarters?|months?|mos?|date|[ymd]{2,4}|counts?|number|text|code"
    r"|(?:x ?|\$ ?)1(?:,?000)+s?|1(?:,?000)+s|000(?:,000)?'?s?)(?![a-z])|[-$#%/'. ])+"
)
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_TRAILING_MONEY = re.compile(r"(?i)[ _](?:in[ _])?(?:\$?000s?|thousands|millions|usd)$")


def money_unit(text: str) -> Unit | None:
    """Return the unit of money that the text speaks of, if any."""
    text = re.sub(r"_(?=000s?$)", " $", text)
    return next((u for u, pattern in _MONEY.items() if re.search(pattern, text, re.I)), None)


def speed_unit(text: str) -> Unit | None:
    """Return the unit of speed that the text speaks of, if any."""
    words = _WORD_BREAK.sub(" ", text)
    return next((u for u, form in _SPEED.items() if re.search(rf"(?i)\b(?:{form})\b", words)), None)


def is_row_of_units(cells: Sequence[str]) -> bool:
    """Return whether a row holds nothing but units, such as `$000`, `years` or `yyyy`."""
    labels = [cell.strip().strip("()[]") for cell in cells if cell.strip()]
    return all(_UNIT_LABEL.fullmatch(label) or speed_unit(label) for label in labels)


def is_only_unit(header: str) -> bool:
    """Return whether the header holds nothing but a unit, as `($000)` does."""
    return not squashed(without_unit(f" {header}"))


def without_remark(header: str) -> str:
    """Return the header without a remark in brackets at its end."""
    return _BRACKETED.sub("", header)


def without_unit(header: str) -> str:
    """`Paid loss ($000)` becomes `Paid loss`, and `speed_kph` becomes `speed_mph`."""
    if header.lower().startswith("speed") and speed_unit(header):
        return f"{_ANY_SPEED.sub('', _WORD_BREAK.sub(' ', header))} mph"
    remark = _BRACKETED.search(header) or _TRAILING_MONEY.search(header)
    is_unit = remark and (money_unit(remark[0]) or _USUAL.fullmatch(remark[0]))
    return header[: remark.start()] if remark and is_unit else header
