"""Fill each analysis's section from the database, and leave out what has no results."""

from collections.abc import Mapping
from dataclasses import replace

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.inputs import INPUTS
from lossmart.errors import LossmartError
from lossmart.report.discovery import module_of
from lossmart.report.findings.conclusions import answer_of, conclusions, skip_reasons
from lossmart.report.html.content import (
    Exhibit,
    Listing,
    MakeExhibit,
    Outline,
    Report,
    Section,
    with_source,
)
from lossmart.report.html.profiles import insurers
from lossmart.report.html.profiles.assembly import all_profiles, profiles_of
from lossmart.report.html.sections import quality
from lossmart.report.insurers import find_insurer, insurer_names
from lossmart.report.origins import Source, has_data, source_of, source_of_table
from lossmart.report.reader import MISSING_TABLE_OR_COLUMN, Reader


def assemble(session: DuckDBPyConnection, database_name: str) -> Report:
    """Gather all that the report shows, and the reason for each analysis that it leaves out."""
    sections, absent = [], {}
    for name, analysis in ANALYSES.items():
        reader = Reader(session, name)
        if reader.build is None:
            absent[name.capitalize()] = "It was not built."
            continue
        section = _analysis_section(reader)
        if section.findings or section.exhibits:
            sections.append(section)
        else:
            reasons = " ".join(skip_reasons(reader, analysis.inputs))
            absent[section.title] = reasons or "It has no findings or charts in this database."
    reader = Reader(session, "audit")
    if reader.row_if_present("select count(*) from audit.inputs"):
        sections.append(_quality_section(reader))
    return Report(database_name, reader.builds, sections, absent, all_profiles(session))


def assemble_insurer(session: DuckDBPyConnection, database_name: str, given: str) -> Report:
    """Gather one insurer's page, with nothing of any other insurer."""
    reader = Reader(session, "audit")
    names = insurer_names(reader)
    key = find_insurer(names, given)
    page = profiles_of(session, insurers.OUTLINE, Listing({key: names[key]}))
    if not page.names:
        raise LossmartError(f"The insurer {key} has no results. audit.skipped says why.")
    return Report(database_name, reader.builds, [], {}, [page], key)


def _analysis_section(reader: Reader) -> Section:
    name = reader.analysis
    module = module_of("lossmart.report.html.sections", name)
    outline = module.OUTLINE if module else Outline()
    exhibits: dict[str, Exhibit | str] = {}
    for table, makers in outline.exhibits.items():
        if has_data(reader, table):
            made = _exhibits(reader, makers, source_of_table(reader, table))
            if any(isinstance(each, Exhibit) for each in made.values()):
                exhibits |= made
    findings, title = conclusions(reader), name.capitalize()
    return Section(
        name, title, outline.question, findings, exhibits, outline.paper, answer_of(reader)
    )


def _quality_section(reader: Reader) -> Section:
    source = source_of(reader, list(INPUTS))
    finding = replace(quality.rows_read(reader), source=source)
    exhibits = _exhibits(reader, quality.EXHIBITS, source)
    return Section("quality", "Data quality", quality.QUESTION, [finding], exhibits)


def _exhibits(
    reader: Reader, makers: Mapping[str, MakeExhibit], source: Source
) -> dict[str, Exhibit | str]:
    made = {title: _exhibit(reader, make, source) for title, make in makers.items()}
    return {title: each for title, each in made.items() if each}


def _exhibit(reader: Reader, make: MakeExhibit, source: Source) -> Exhibit | str:
    """Return the exhibit with its source, or a sentence that says why there is none."""
    try:
        exhibit = make(reader)
    except MISSING_TABLE_OR_COLUMN:
        return "This database lacks a table or column for it. Build it again to add that."
    return with_source(exhibit, source) if exhibit.rows else exhibit.if_empty
