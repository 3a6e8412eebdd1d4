"""Look up the seeds' states and statement lines by any spelling that stands for them."""

import csv
import re
from collections.abc import Collection
from functools import cache

from lossmart.catalog.project import PROJECT_DIR

_CODE = re.compile(r"(\d{1,3})(?:[.,](\d?)0*)?")
_WHOLE_NUMBER = re.compile(r"([1-9]\d\d?)(?:[.,]0*)?")
# The exhibit of net premiums joins no-fault with other auto liability.
_AUTO_PAIR = re.compile(r"^(?:19\.1 ?[,&-] ?(19\.2)|19\.3 ?[,&-] ?(19\.4))")
# S&P marks a line with the last year in which the statement had it.
_FOOTNOTE = re.compile(r"(?:\s*\((?:[a-z]|20\d\d|State|Sub)\))+$")
_ABBREVIATIONS = {
    "comml": "commercial", "comm": "commercial", "oth": "other", "liab": "liability",
    "pvt": "private", "priv": "private", "pass": "passenger", "phys": "physical",
    "prl": "peril", "mp": "multiperil", "med": "medical", "prof": "professional",
    "prod": "products", "product": "products", "comp": "compensation", "grp": "group",
    "ind": "individual", "mrtg": "mortgage", "finl": "financial", "reins": "reinsurance",
    "np": "nonproportional", "assmd": "assumed", "prop": "property", "automobile": "auto",
}  # fmt: skip
# The details of the write-ins: line 34, or 33 in older statements.
_WRITE_IN = re.compile(r"(3[34](?!00)\d\d)(?:[.,]0*)?(?:[ :.-]+[^\W\d].*)?")
# The statement has renumbered these.
_MOVED_LINES = ("30", "31", "32", "33", "34", "35")
_CODE_AND_NAME = re.compile(r"([\d.]+)[ :-]+([^\W\d].*)")


def alias_key(spelling: str) -> str:
    """Return a spelling without its case and spacing. Punctuation counts: 2.1 is not 21."""
    return " ".join(spelling.lower().split())


@cache
def seed_rows(name: str) -> list[dict[str, str]]:
    """Return the rows of one of the dbt project's seeds."""
    with (PROJECT_DIR / "seeds" / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def state_codes(spellings: Collection[str]) -> dict[str, str | None]:
    """Return the state's code for each spelling, or None where it is unknown."""
    return {given: _names("states", "state").get(_key(given)) for given in spellings}


def line_codes(spellings: Collection[str], others: Collection[str] = ()) -> dict[str, str | None]:
    """Return the statement line for each of one file's spellings, or None where it is unknown.

    `others` are the spellings of the whole input, which settle whether leading zeros were lost if
    the file's own do not.
    """
    has_lost_zeros = (_signs_of_lost_zeros(spellings) or _signs_of_lost_zeros(others)) > 0
    return {given: _line_code(_padded(given) if has_lost_zeros else given) for given in spellings}


def _signs_of_lost_zeros(spellings: Collection[str]) -> int:
    """A spreadsheet turns 021 (line 2.1) into 21, and 010 (fire) into 10 (financial guaranty)."""
    votes = 0
    for given in filter(_CODE.fullmatch, spellings):
        is_line = _line_code(given) is not None
        if not (match := _WHOLE_NUMBER.fullmatch(given)):
            votes -= is_line
        elif len(match[1]) == 3:
            votes += is_line
        else:
            votes += (_line_code(_padded(given)) is not None) - is_line
    return votes


def _padded(given: str) -> str:
    return match[1].zfill(3) if (match := _WHOLE_NUMBER.fullmatch(given)) else given


def _line_code(given: str) -> str | None:
    given = _AUTO_PAIR.sub(lambda pair: pair[1] or pair[2], given)
    if match := _CODE.fullmatch(given):
        whole, tenth = match[1], int(match[2] or 0)
        if len(whole) == 3 and not tenth:
            whole, tenth = whole[:2], int(whole[2])
        code = f"{int(whole)}.{tenth}".removesuffix(".0")
        return code if code in line_groups() else None
    if match := _WRITE_IN.fullmatch(given):
        return match[1]
    if match := _CODE_AND_NAME.fullmatch(given):
        numbered, named = _line_code(match[1]), _line_code(match[2])
        if numbered in _MOVED_LINES and named in _MOVED_LINES:
            return named
        groups = line_groups()
        is_contradicted = numbered and named and groups[numbered] != groups.get(named)
        return None if is_contradicted else numbered
    return _names("statement_lines", "statement_line").get(_key(given))


def _key(name: str) -> str:
    text = re.sub("['\u2019]", "", _FOOTNOTE.sub("", name).replace("&", " and ").lower())
    plain = "".join(_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", text))
    return plain.replace("accidentandhealth", "aandh").replace("multipleperil", "multiperil")


@cache
def line_groups() -> dict[str, str]:
    """Return each statement line's group among the 23, or an empty text if it has none."""
    return {row["statement_line"]: row["line"] for row in seed_rows("statement_lines")}


@cache
def _names(seed: str, code_column: str) -> dict[str, str]:
    codes = {}
    for row in seed_rows(seed):
        for name in (row[code_column], row["name"], *row["aliases"].split("|")):
            if name and not name[0].isdigit():
                codes[_key(name)] = row[code_column]
    return codes
