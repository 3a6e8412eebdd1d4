"""Tell what a header, a title, a sheet's name or a file's name says about a triangle."""

import re
from dataclasses import dataclass
from functools import lru_cache

from lossmart.catalog.columns import Basis
from lossmart.intake.triangles.labels import Period, parse_period
from lossmart.intake.units import Unit, money_unit

#: What stands in for a measure where the figures are of no use.
LINK_RATIOS, OTHER_MEASURE = "link_ratios", "other_measure"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PAID = _words("paid pd payment payments")
_INCURRED = _words("incurred incur reported rptd")
_CASE = _words("case os outstanding outstandings oslr")
_PREMIUM = _words("premium premiums prem ep gep nep")
_EXPOSURE = _words("exposure exposures payroll")
_COUNT = _words("count counts number numbers num no cnt")
_AMOUNT = _words("value values amount amounts amt loss losses claim claims")
_EXPENSE = _words("alae lae ulae dcc expense expenses")
_INCREMENTAL = _words("incremental incr increment increments change changes movement movements")
_CUMULATIVE = _words("cumulative cumul cum itd")
_LINK = _words("link links factor factors ldf ldfs cdf cdfs ata atas")
_OTHER = _words(
    "ultimate ultimates ult ibnr bulk severity severities ratio ratios salvage subrogation "
    "recoveries ceded written unearned open average avg rate frequency expected projected "
    "percent pct unpaid"
)
_FILLER = _words(
    "reserve reserves earned net gross direct total of and the for by in at to date on plus closed "
    "triangle triangles data development dev accident origin policy underwriting year years "
    "quarter quarters month months age ages lag evaluation valuation period periods annual "
    "quarterly monthly history historical final new latest copy export input usd dollars "
    "eur gbp cad aud chf"
)
_KNOWN = _FILLER.union(
    _PAID, _INCURRED, _CASE, _PREMIUM, _EXPOSURE, _COUNT, _AMOUNT, _EXPENSE, _INCREMENTAL,
    _CUMULATIVE,
)  # fmt: skip

_DATE = (
    r"\d{1,4}[-/._]\d\d?[-/._]\d{1,4}|(?:\d\d?(?:st|th)?[ -])?(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep"
    r"|oct|nov|dec)[a-z]*\.?[ -](?:\d\d?(?:st|th)?,? )?\d{4}|\d{4}[ _-]?q\d|q\d[ _-]?\d{4}"
    r"|\d{4}-\d\d(?!\d)|\d{4,8}"
)
_AS_OF = re.compile(
    rf"(?i)(?:(?:e?valu(?:at)?ed )?as[ _](?:of|at)|e?valu(?:at)?ed(?: at| on)?"
    rf"|e?valuation date)[ _:,]*({_DATE})"
)
_ASIDES = re.compile(
    rf"(?i)(?<![a-z\d])(?:{_DATE}|(?:sheet|exhibit|table|page|part|v)[ _-]?\d+[a-z]?|schedule p"
    r"|reported at year[ -]end|(?:and )?defense and cost containment"
    r"|(?:net of|gross of|including|excluding|incl\.?|excl\.?) [^,;:()]*)(?![a-z\d])"
)
_UNITS = re.compile(
    r"(?i)(?:\bin )?(?:US)?\$? ?(?:['\u2019]?\b000'?s?(?: omitted)?|thousands?|millions?|billions?)"
    r"\b|_000s?$|\$(?:mm?|k|bn?)?\b|\$"
)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_SEGMENT_BREAK = re.compile(r"[,;:|()\[\]\u2013\u2014]| - ")
_WORD_BREAK = re.compile(r"_|(?<=[a-z]{2})(?=[A-Z][a-z])")
_TOTAL = re.compile(r"(?i)(?:grand )?totals?|all lines|summary")


@dataclass(frozen=True)
class Name:
    """What a text says. `rest` is what is left of it, which may name a line."""

    measure: str | None
    basis: Basis | None
    unit: Unit | None
    as_of: Period | None
    rest: str
    words: frozenset[str]

    def is_bare_amount(self) -> bool:
        """Return whether it is a header such as `values`, which does not say what they are."""
        has_word = bool(self.words & (_AMOUNT | _INCREMENTAL | _CUMULATIVE))
        return has_word and not self.measure and not self.rest and "total" not in self.words


@lru_cache(maxsize=1 << 12)
def read_name(text: str) -> Name:
    """Split a text such as `Paid losses, commercial auto ($000)` into what it says."""
    as_of = _AS_OF.search(text)
    bare = _BRACKETS.sub(lambda m: "" if money_unit(m[0]) else m[0], _AS_OF.sub("", text))
    bare = _WORD_BREAK.sub(" ", _ASIDES.sub("", _UNITS.sub(" ", bare)))
    bare = re.sub(r"(?i)\bo/s\b", "os", bare).replace("#", " count ")
    bare = re.sub(r"(?i)\bage[ -]to[ -](?:age|ult\w*)", "link", bare).replace("%", " percent ")
    words = frozenset(re.findall(r"[^\W_]+", bare.lower()))
    basis: Basis | None = None
    if words & (_INCREMENTAL | _CUMULATIVE):
        basis = "cumulative" if words & _CUMULATIVE else "incremental"
    rest = ", ".join(filter(None, map(_unknown_part, _SEGMENT_BREAK.split(bare))))
    return Name(
        measure=_measure(words),
        basis=basis,
        unit=money_unit(text),
        as_of=parse_period(as_of[1]) if as_of else None,
        rest=rest[:1].upper() + rest[1:],
        words=words,
    )


def date_in(name: str) -> Period | None:
    """Return the one date, quarter or year in the name of a file or a sheet."""
    dates = re.findall(rf"(?i)(?<!\d)(?:{_DATE})(?!\d)", name)
    return parse_period(dates[0]) if len(dates) == 1 else None


def _measure(words: frozenset[str]) -> str | None:
    is_paid, is_incurred = bool(words & _PAID), bool(words & _INCURRED)
    if words & _LINK:
        return LINK_RATIOS
    is_expense = words & _EXPENSE and not words & {"loss", "losses", "claims"}
    if words & _OTHER or is_expense or ("closed" in words and is_paid):
        return OTHER_MEASURE
    if "closed" in words:
        return "closed_claims"
    # "No fault" is a line.
    if words & _COUNT and "fault" not in words:
        is_reported = is_incurred or words & {"claim", "claims"}
        return "reported_claims" if is_reported and not is_paid else OTHER_MEASURE
    named = {
        "paid_loss": is_paid,
        "incurred_loss": is_incurred,
        "case_reserve": bool(words & _CASE) and not is_incurred,
        "earned_premium": bool(words & _PREMIUM),
        "exposure": bool(words & _EXPOSURE),
    }
    found = [measure for measure, is_named in named.items() if is_named]
    return found[0] if len(found) == 1 else None


def _unknown_part(segment: str) -> str:
    """Return the segment without the known words at its two ends."""
    if _TOTAL.fullmatch(segment.strip()):
        return segment.strip()
    unknown = [
        word
        for word in re.finditer(r"(?i)no[ -]fault|claims[ -]made|[^\W_]+", segment)
        if word[0].lower() not in _KNOWN
    ]
    if all(word[0].isdigit() for word in unknown):
        return ""
    return " ".join(segment[unknown[0].start() : unknown[-1].end()].split())
