"""What was skipped, grouped by cause, with what would cure each.

An analysis's causes are the `SKIP_CAUSES` of its module here. A reason that fits none stands as it
is, together with those that differ from it only in their numbers.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from lossmart.report.discovery import module_of
from lossmart.report.reader import Reader, Row

_ABSENT = "input is absent or has no usable row"


@dataclass(frozen=True)
class Cause:
    #: A regular expression that finds it in the reasons of `audit.skipped`.
    pattern: str
    cause: str
    cure: str


@dataclass(frozen=True)
class Skip:
    analysis: str
    cases: int
    cause: str
    #: It is empty where the cause is a reason in its own words.
    cure: str
    example: str


def absent_inputs(reader: Reader) -> dict[str, list[str]]:
    """Return, by analysis, the inputs for want of which all or some of it did not run."""
    absent = defaultdict(list)
    for row in reader.rows_if_present(f"""
        select distinct analysis, scope_id from audit.skipped
        where subject = 'analysis' and contains(reason, '{_ABSENT}') order by all
    """):
        absent[row.analysis].append(row.scope_id)
    return dict(absent)


def skips_by_cause(reader: Reader) -> list[Skip]:
    """Group every other skip. Those of a whole analysis come first, and then the commonest."""
    groups: defaultdict[tuple[str, Cause | str], list[Row]] = defaultdict(list)
    for row in reader.rows_if_present(f"""
        select
            analysis, reason, count(*) as cases, bool_or(subject = 'analysis') as is_whole,
            min(concat_ws(' ', scope, scope_id)) as place,
            replace(min(subject), '_', ' ') as topic
        from audit.skipped where not (subject = 'analysis' and contains(reason, '{_ABSENT}'))
        group by analysis, reason order by analysis, reason
    """):
        groups[row.analysis, _cause_of(row)].append(row)

    def rank(rows: list[Row]) -> tuple[bool, int]:
        return not any(row.is_whole for row in rows), -sum(row.cases for row in rows)

    skips = []
    for (analysis, known), rows in sorted(groups.items(), key=lambda group: rank(group[1])):
        cause, cure = rows[0].reason, ""
        if isinstance(known, Cause):
            cause, cure = known.cause, known.cure
        elif not rows[0].is_whole:
            cause = f"{cause.removesuffix('.')} ({rows[0].topic})."
        example = f"{rows[0].place}: {rows[0].reason}"
        skips.append(Skip(analysis, sum(row.cases for row in rows), cause, cure, example))
    return skips


def _cause_of(skip: Row) -> Cause | str:
    module = module_of(__package__, skip.analysis) if skip.analysis.isidentifier() else None
    causes: list[Cause] = [] if skip.is_whole else getattr(module, "SKIP_CAUSES", [])
    known = (cause for cause in causes if re.search(cause.pattern, skip.reason))
    return next(known, re.sub(r"\d[\d,. ]*", "", skip.reason))
