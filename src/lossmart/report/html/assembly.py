"""Fill each analysis's section from the database, and leave out what has no results."""

from collections.abc import Mapping
from dataclasses import replace

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.inputs import INPUTS
from lossmart.report.discovery import module_of
from lossmart.report.findings.conclusions import conclusions, skip_reasons
from lossmart.report.html.content import Exhibit, MakeExhibit, Outline, Report, Section
from lossmart.report.html.sections import quality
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
    return Report(database_name, reader.builds, sections, absent)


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
    findings = conclusions(reader)
    return Section(name, name.capitalize(), outline.question, findings, exhibits, outline.paper)


def _quality_section(reader: Reader) -> Section:
    source = source_of(reader, list(INPUTS))
    finding = replace(quality.rows_read(reader), source=source)
    exhibits = _exhibits(reader, quality.EXHIBITS, source)
    return Section("quality", "Data quality", quality.QUESTION, [finding], exhibits)


def _exhibits(
    reader: Reader, makers: Mapping[str, MakeExhibit], source: Source
) -> dict[str, Exhibit | str]:
    return {title: _exhibit(reader, make, source) for title, make in makers.items()}


def _exhibit(reader: Reader, make: MakeExhibit, source: Source) -> Exhibit | str:
    """Return the exhibit with its source, or a sentence that says why there is none."""
    try:
        exhibit = make(reader)
    except MISSING_TABLE_OR_COLUMN:
        return "This database lacks a table or column for it. Build it again to add that."
    if not exhibit.rows:
        return exhibit.if_empty
    source = exhibit.source or source
    if any(getattr(row, "is_simulated", False) for row in exhibit.rows):
        source = source.with_simulated_accidents()
    return replace(exhibit, source=source)
