"""Units of money and of speed, and how a header states one."""

import re
from typing import Literal

MoneyUnit = Literal["dollars", "thousands", "millions"]
SpeedUnit = Literal["mph", "km/h", "m/s", "knots"]
Unit = Literal[MoneyUnit, SpeedUnit]

#: In dollars, or in miles an hour.
FACTORS: dict[Unit, float] = {
    **{"dollars": 1, "thousands": 1000, "millions": 1_000_000},
    **{"mph": 1, "km/h": 1 / 1.609344, "m/s": 3.6 / 1.609344, "knots": 1.852 / 1.609344},
}

_CURRENCY = r"(?:\$|usd|\bx|\bin|[(\['\u2019])\W{0,2}"
_MONEY: dict[Unit, str] = {
    "millions": rf"million|(?:\$|usd) ?m[mn]?\b|{_CURRENCY}1?,?000,?000",
    "thousands": rf"thousand|(?:\$|usd) ?k\b|{_CURRENCY}1?,?000s?\b|\b000'?s\b",
    "dollars": r"[(\[] ?(?:in )?(?:\$|usd|us\$|dollars|actual) ?[)\]]",
}
# mph comes last: `speed_mph (km/h)` is the usual name with a correction.
_SPEED: dict[Unit, str] = {
    "km/h": r"km ?(?:/|per|p)? ?h(?:r|our)?|kph|kilomet(?:er|re)s per hour",
    "m/s": r"m ?(?:/|per|p)? ?s(?:ec)?|met(?:er|re)s per second",
    "knots": r"knots|kts?|kn",
    "mph": r"mph|mi ?/ ?h|miles per hour",
}
_ANY_SPEED = re.compile(rf"(?i)\b(?:in )?(?:{'|'.join(_SPEED.values())})\b")
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_TRAILING_MONEY = re.compile(r"(?i)[ _](?:in[ _])?(?:\$?000s?|thousands|millions|usd)$")


def money_unit(text: str) -> Unit | None:
    text = re.sub(r"_(?=000s?$)", " $", text)
    return next((u for u, pattern in _MONEY.items() if re.search(pattern, text, re.I)), None)


def speed_unit(text: str) -> Unit | None:
    words = re.sub(r"_|(?<=peed)(?=[A-Z])", " ", text)
    return next((u for u, form in _SPEED.items() if re.search(rf"(?i)\b(?:{form})\b", words)), None)


def without_unit(header: str) -> str:
    """`Paid loss ($000)` becomes `Paid loss`, and `speed_kph` becomes `speed_mph`."""
    if header.lower().startswith("speed") and speed_unit(header):
        words = re.sub(r"_|(?<=peed)(?=[A-Z])", " ", header)
        return f"{_ANY_SPEED.sub('', words)} mph"
    remark = _BRACKETED.search(header) or _TRAILING_MONEY.search(header)
    is_unit = remark and (money_unit(remark[0]) or remark[0].lower().endswith("usd"))
    return header[: remark.start()] if remark and is_unit else header
