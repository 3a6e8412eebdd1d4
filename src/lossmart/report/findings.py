"""The few results that a build prints, each with the origin of its data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from lossmart.report.discounts import policy_findings, scenario_findings
from lossmart.report.diversification import market_findings, schedule_p_findings
from lossmart.report.law import law_findings
from lossmart.report.reserves import reserve_findings
from lossmart.report.telematics import telematics_findings

_Findings = Callable[[DuckDBPyConnection], Iterator[tuple[str, str]]]

# Findings that rest on different inputs stand apart, so that each shows its own origin.
_SECTIONS: tuple[tuple[str, list[str], _Findings], ...] = (
    ("reserves", ["schedule_p"], reserve_findings),
    ("telematics", ["telematics", "accidents"], telematics_findings),
    ("diversification", ["state_page", "financials"], market_findings),
    ("diversification", ["schedule_p"], schedule_p_findings),
    ("law", ["financials", "net_premiums", "state_page", "law_adoptions"], law_findings),
    ("discounts", ["policy_years"], policy_findings),
    ("discounts", ["course_scenarios"], scenario_findings),
)


@dataclass(frozen=True)
class AnalysisFindings:
    analysis: str
    origins: list[str]
    #: Pairs of a measure and its result.
    results: list[tuple[str, str]]


def findings(session: DuckDBPyConnection) -> Iterator[AnalysisFindings]:
    built = session.sql("select unnest(string_split(analyses, ', ')) from audit.build").fetchall()
    for analysis, inputs, find in _SECTIONS:
        if (analysis,) not in built:
            continue
        origins = session.execute(
            "select distinct origin from audit.inputs where input in ? order by 1", [inputs]
        ).fetchall()
        skipped = session.execute(
            "select 'Skipped', reason from audit.skipped "
            "where analysis = ? and subject = 'analysis' and scope_id in ?",
            [analysis, inputs],
        ).fetchall()
        results = skipped or list(find(session))
        if inputs == ["course_scenarios"] and not origins:
            origins = [("public",)]  # The seed.
        yield AnalysisFindings(analysis, [origin for (origin,) in origins], results)


def cautions(session: DuckDBPyConnection) -> Iterator[str]:
    """What the findings leave out, and where to look it up."""
    notes = session.sql("""
        select min(file), count(*) - 1, notes from audit.inputs
        where notes is not null group by notes order by 1
    """)
    for file, others, note in notes.fetchall():
        yield f"{file}{f' and {others:,} more' if others else ''}: {note}"
    for label, table, count in (
        ("Unreadable rows", "rejected_rows", "count(*)"),
        ("Duplicate rows, counted once", "inputs", "sum(rows_duplicate)"),
        ("Rows removed in cleaning", "exclusions", "sum(rows_excluded) filter (analysis = 'core')"),
        ("Estimates skipped", "skipped", "count(*) filter (subject <> 'analysis')"),
    ):
        ((rows,),) = session.sql(f"select {count} from audit.{table}").fetchall()
        if rows:
            yield f"{label}: {rows:,} (see audit.{table})"
