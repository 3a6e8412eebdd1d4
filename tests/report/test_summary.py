"""The terminal, the report and Python give one set of findings, for any analysis in the catalog."""

import doctest
import html
import re
import sys
from dataclasses import replace

import duckdb
import pytest

import lossmart.report.findings
from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.inputs import INPUTS
from lossmart.demo.files import DEMO_INPUTS
from lossmart.report.findings import findings
from lossmart.report.findings.conclusions import answer_of
from lossmart.report.findings.skips import skips_by_cause
from lossmart.report.findings.terminal import summary_lines
from lossmart.report.html.assembly import assemble
from lossmart.report.html.rendering import render
from lossmart.report.reader import Reader
from tests.support.commands import succeeds

ABSENT = "The {} input is absent or has no usable row."


def in_terminal(session):
    printed = "\n".join(summary_lines(session, is_verbose=True)).partition("Left out")[0]
    bullets = re.findall(r"^  \* .*(?:\n    .*)*", printed, re.MULTILINE)
    return [" ".join(bullet.split()[1:]) for bullet in bullets]


def in_ascii(text):
    return re.sub("[“”]", '"', text).replace("\N{MINUS SIGN}", "-")


def test_the_terminal_and_the_report_give_the_same_findings(session):
    page = render(assemble(session, "test.duckdb"))
    page = page.partition("</main>")[0]
    *headlines, _data_quality = map(html.unescape, re.findall('"headline">(.*)</p>', page))

    assert {finding.analysis for finding in findings(session)} == set(ANALYSES)
    assert headlines == [finding.text for finding in findings(session)]
    for finding, printed in zip(findings(session), in_terminal(session), strict=True):
        assert printed == in_ascii(" ".join([finding.text, *finding.warnings]))
        assert all(text in html.unescape(page) for text in finding.warnings + finding.details)


def sentences(text):
    return re.split(r"(?<=\.) (?=[A-Z])", text)


@pytest.mark.parametrize(
    "edit",
    [
        "select 1",
        "delete from reserves.recommended_reserves where insurer_id <> '1767'",
        "delete from reserves.recommended_reserves",
        "update reserves.recommended_reserves set is_reliable = false, reason = 'One. Two.'",
        "update telematics.device_price_summary set is_flat = true",
        "delete from telematics.device_prices",
        "delete from diversification.insurer_diversification",
        "delete from law.law_average_effects",
        "update law.law_pre_trend_tests set p_value = 0.001",
        "update discounts.book_forecasts set actual = 2 * range_high",
        "delete from discounts.rating_plan",
        "delete from discounts.rating_plan; delete from discounts.course_effectiveness",
    ],
)
def test_each_analysis_answers_in_three_sentences_that_the_terminal_prints(session, edit):
    session.execute(edit)
    printed = " ".join(" ".join(summary_lines(session)).split())
    for name in ANALYSES:
        answer = answer_of(Reader(session, name))
        assert sentences(answer.text) == [answer.result, answer.certainty, answer.next_step]
        assert in_ascii(answer.text) in printed
        assert "supports no estimate" not in answer.text
    assert "beta" not in printed
    assert "deviance" not in printed


@pytest.mark.parametrize(
    ("name", "edit", "doubt"),
    [
        ("law", "update law.law_pre_trend_tests set p_value = 0.001", "trends differed"),
        (
            "discounts",
            "update discounts.book_forecasts set actual = 2 * range_high",
            "fell outside",
        ),
        (
            "reserves",
            """delete from reserves.recommended_reserves where insurer_id <> '1767';
            update reserves.reserve_totals set is_reliable = false, reason = 'It is odd.'""",
            "not reliable: it is odd.",
        ),
    ],
)
def test_a_doubt_about_the_answer_is_not_left_to_verbose(session, name, edit, doubt):
    assert doubt not in answer_of(Reader(session, name)).certainty
    session.execute(edit)
    assert doubt in answer_of(Reader(session, name)).certainty


def test_every_skip_of_the_demo_has_a_cause_and_a_cure(demo):
    with duckdb.connect(demo.database, read_only=True) as session:
        skips = skips_by_cause(Reader(session, "audit"))
    assert [(sum(skip.cases for skip in skips),)] == demo.rows("select count(*) from audit.skipped")
    assert len(skips) <= 12
    assert [skip.cause for skip in skips if not skip.cure] == []


def test_an_unforeseen_reason_stands_in_its_own_words(session):
    session.execute("""
        delete from audit.skipped;
        insert into audit.skipped
        select 'law', 'x', 'year', range, range || ' is odd. Mend it.' from range(1998, 2001)
    """)
    assert "  * Law, 3 cases: 1998 is odd. Mend it (x)." in summary_lines(session)


def test_a_warning_reaches_both(session):
    session.execute("update telematics.hmm_selection set is_converged = false")

    assert "did not converge" in " ".join(in_terminal(session))
    assert "did not converge" in render(assemble(session, "test.duckdb"))


def test_the_terminal_shows_each_origin_in_lines_that_fit_any_console(session):
    lines = summary_lines(session, is_verbose=True)

    assert [line for line in lines if line.endswith(" data)")] == [
        "Reserves (public data)",
        "Telematics (synthetic data)",
        "Diversification (synthetic data)",
        "Diversification (public data)",
        "Law (synthetic data)",
        "Discounts (synthetic data)",
        "Discounts (public data)",
    ]
    assert any("Set no prices" in line for line in lines)
    assert all(line.isascii() and len(line) <= 100 for line in lines)


def test_analyses_without_input_give_only_their_reasons(session):
    listed = session.sql("select schema_name, table_name from duckdb_tables()").fetchall()
    for schema, table in listed:
        if table != "build":
            session.execute(f"delete from {schema}.{table}")
    reasons = {}
    for name, analysis in ANALYSES.items():
        reasons[name.capitalize()] = " ".join(map(ABSENT.format, sorted(analysis.needs)))
        for need in analysis.needs:
            row = [name, "analysis", "input", need, ABSENT.format(need)]
            session.execute("insert into audit.skipped values (?, ?, ?, ?, ?)", row)

    report = assemble(session, "test.duckdb")
    assert findings(session) == []
    printed = " ".join(" ".join(summary_lines(session)).split())
    assert printed.count("*") == 1
    assert "for reserves, add claims or schedule_p or triangles" in printed
    assert "for telematics, add telematics." in printed
    assert report.absent == reasons
    assert "No input file was read." in render(report)


def test_kept_results_outlast_their_inputs_row_in_the_audit(session):
    before = [finding.text for finding in findings(session)]
    session.execute("delete from audit.inputs where input in ('schedule_p', 'financials')")

    assert [finding.text for finding in findings(session)] == before


def test_a_new_analysis_needs_neither_findings_nor_exhibits(session, monkeypatch):
    before = summary_lines(session)
    monkeypatch.setitem(ANALYSES, "trial", replace(ANALYSES["reserves"], name="trial"))
    session.execute("update audit.build set analyses = analyses || ', trial'")

    assert summary_lines(session) == before
    assert "Trial: It has no findings or charts" in render(assemble(session, "test.duckdb"))


def test_a_section_may_have_only_findings_or_only_exhibits(session, monkeypatch):
    session.execute("update audit.build set analyses = 'reserves, law'")
    monkeypatch.setitem(sys.modules, "lossmart.report.findings.reserves", None)
    monkeypatch.setitem(sys.modules, "lossmart.report.html.sections.law", None)

    report = assemble(session, "test.duckdb")
    reserves, law, _ = report.sections
    assert (len(reserves.findings), len(law.findings)) == (0, 1)
    assert (len(reserves.exhibits), len(law.exhibits)) == (7, 0)
    assert "Under the law" in render(report)


def test_the_catalog_knows_the_origin_of_the_demos_files():
    read = [name for name in DEMO_INPUTS if not INPUTS[name].has_seed]
    assert [INPUTS[name].demo_origin for name in read] == [
        DEMO_INPUTS[name].origin for name in read
    ]


def test_printing_the_findings_loads_no_heavy_library(demo):
    script = """
import sys, duckdb
from lossmart.report.findings.terminal import summary_lines
assert summary_lines(duckdb.connect(sys.argv[1], read_only=True))
print(*sys.modules)
"""
    loaded = set(succeeds(sys.executable, "-c", script, demo.database).split())
    assert not loaded & {"plotly", "pandas", "numba", "scipy", "lossmart.demo"}


def test_the_example_in_the_docstring_runs():
    results = doctest.testmod(lossmart.report.findings)
    assert results.attempted
    assert not results.failed
