"""Databases that are partial, older, empty, simulated or large."""

import pytest

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.html.assembly import assemble
from lossmart.report.html.content import Exhibit
from lossmart.report.html.rendering import render
from lossmart.report.origins import source_of
from lossmart.report.reader import Reader

TRIP = "One trip, coloured by state"
OTHERS = [name for name in ANALYSES if name != "reserves"]


def sections(session):
    return {section.name: section for section in assemble(session, "test.duckdb").sections}


def keep_only(session, analysis):
    session.execute("update audit.build set analyses = ?", [analysis])


def tables(session, schemas):
    listed = "select schema_name || '.' || table_name from duckdb_tables() where schema_name in ?"
    return [name for (name,) in session.execute(listed, [schemas]).fetchall()]


def test_the_demo_has_every_exhibit_and_marks_what_is_synthetic(session):
    found = sections(session)
    exhibits = {
        title: each for section in found.values() for title, each in section.exhibits.items()
    }

    assert list(found) == [*ANALYSES, "quality"]
    assert exhibits.pop("Rejected rows") == "None."
    assert [title for title, each in exhibits.items() if isinstance(each, str)] == []
    assert {title for title, each in exhibits.items() if not each.source.stamp} == {
        *found["reserves"].exhibits,
        "The ratio across Schedule P lines",
        "What foretells a stray on Schedule P",
        "How often the tail was passed on Schedule P",
        "When states adopted the law",
        "The insurer's gain at each overall discount",
    }


def test_one_analysis_built_alone(session):
    keep_only(session, "reserves")
    for schema in OTHERS:
        session.execute(f"drop schema {schema} cascade")

    report = assemble(session, "test.duckdb")
    assert [section.name for section in report.sections] == ["reserves", "quality"]
    assert report.absent == {name.capitalize(): "It was not built." for name in OTHERS}


def test_absent_inputs_leave_their_reasons_and_no_empty_charts(session):
    # The adoptions come from a seed, so they outlast the inputs.
    seeded = {"law.law_adoptions"}
    for name in set(tables(session, OTHERS)) - seeded:
        if "schedule_p" not in name:
            session.execute(f"delete from {name}")
    session.execute("""
        delete from audit.inputs where input <> 'schedule_p';
        update audit.inputs set origin = 'user';
        insert into audit.skipped values ('law', 'analysis', 'input', 'financials', 'None given.')
    """)

    report = assemble(session, "test.duckdb")
    reserves, diversification, _ = report.sections
    assert list(diversification.exhibits) == [
        "The ratio across Schedule P lines",
        "What foretells a stray on Schedule P",
        "How often the tail was passed on Schedule P",
    ]
    assert list(report.absent) == ["Telematics", "Law", "Discounts"]
    assert report.absent["Law"] == "None given."
    assert reserves.findings[0].source.label == "User-supplied data"
    assert "Do not set prices" not in render(report)


def test_an_older_database_loses_only_what_it_lacks(own_copy):
    keep_only(own_copy, "telematics")
    own_copy.execute("""
        drop table telematics.loss_hmm_class_rates;
        drop table telematics.premium_scores;
        drop table audit.exclusions;
        alter table telematics.hmm_selection drop column aic
    """)

    found = sections(own_copy)
    assert [
        title
        for section in found.values()
        for title, each in section.exhibits.items()
        if isinstance(each, str) and "Build it again" in each
    ] == ["How many hidden states?", "Pure premiums by risk class", "How each sample was narrowed"]
    assert "could not be tested" in found["telematics"].findings[2].text


@pytest.mark.parametrize("removal", ["delete from", "drop table"])
def test_without_seconds_a_note_replaces_the_trip(own_copy, removal):
    keep_only(own_copy, "telematics")
    own_copy.execute(f"{removal} telematics.trip_seconds")

    exhibits = sections(own_copy)["telematics"].exhibits
    assert "telematics.trip_seconds, which this build did not keep" in exhibits.pop(TRIP)
    assert all(isinstance(each, Exhibit) for each in exhibits.values())


def test_nulls_in_every_measure_never_reach_a_sentence(session):
    measures = session.execute(
        """
        select schema_name || '.' || table_name, string_agg(column_name || ' = null', ', ')
        from duckdb_columns() join duckdb_tables() using (schema_name, table_name)
        where schema_name in ? and data_type = 'DOUBLE' and is_nullable and estimated_size < 30000
        group by 1
        """,
        [list(ANALYSES)],
    )
    for name, assignments in measures.fetchall():
        session.execute(f"update {name} set {assignments}")

    report = assemble(session, "test.duckdb")
    prose = render(report).partition("<main>")[2].partition("</main>")[0].replace(" None.", "")
    assert len(report.sections) == len(ANALYSES) + 1
    assert prose.count("was not estimated") >= 3
    assert not {"None", "nan"} & set(prose.replace(".", " ").replace(",", " ").split())


def test_what_rests_on_simulated_accidents_is_marked(session):
    keep_only(session, "telematics")
    session.execute("update audit.inputs set origin = 'user'")
    for name in ("class_rates", "device_rates", "frequency_scores", "frequency_sample"):
        session.execute(f"update telematics.{name} set is_simulated = true")

    section = sections(session)["telematics"]
    assert section.findings[1].source.label == "Simulated accidents, on user-supplied data"
    assert [title for title, each in section.exhibits.items() if each.source.stamp] == [
        "Accident rates by class",
        "The paper's five models",
        "Lift on held-out devices",
        "The paper's rates for each device",
    ]


def test_a_later_build_of_another_analysis_cannot_pass_the_demo_off_as_real(session):
    keep_only(session, "diversification")
    session.execute("""
        insert into audit.build select * replace (
            built_at + interval 1 day as built_at,
            'law' as analyses,
            '{"input_dir": "mine"}' as settings
        ) from audit.build;
        update audit.inputs set origin = 'user'
    """)

    assert source_of(Reader(session, "diversification"), ["state_page"]).stamp == "Synthetic"
    assert source_of(Reader(session, "law"), ["state_page"]).label == "User-supplied data"


def test_long_lists_are_cut_to_the_largest_and_say_so(session):
    keep_only(session, "diversification")
    session.execute("""
        insert into diversification.insurer_diversification
        select books.* replace (insurer_id || copy as insurer_id, copy as direct_premiums_written)
        from diversification.insurer_diversification as books, range(40) as copies(copy)
        where year = 2014
    """)
    premiums = session.sql("from diversification.insurer_diversification where year = 2014").df()
    largest = premiums.direct_premiums_written.nlargest(500)

    report = assemble(session, "test.duckdb")
    listed = report.sections[0].exhibits["Insurers"]
    assert [row.direct_premiums_written for row in listed.rows] == list(largest)
    page = render(report)
    for limit in (100, 500, 1500):
        assert f"Only {limit:,} of {len(premiums):,} are here: the largest insurers" in page
