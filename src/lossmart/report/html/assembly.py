"""Fill each section's outline from the database, and leave out what has no results."""

from collections.abc import Callable
from dataclasses import replace

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.html.content import Exhibit, Finding, Report, Section, Source
from lossmart.report.html.origins import source_of
from lossmart.report.html.outline import Outline, Part
from lossmart.report.html.reader import LACKING, Reader
from lossmart.report.html.sections import ANALYSIS_OUTLINES, QUALITY

_OLDER = "This database lacks a table or column for it. Build it again to add that."


def assemble(session: DuckDBPyConnection, database_name: str) -> Report:
    sections, absent = [], {}
    for outline in ANALYSIS_OUTLINES:
        reader = Reader(session, outline.name)
        if reader.build is None:
            absent[outline.title] = "It was not built."
        elif (
            not _lacks_every_input(reader, outline)
            and (found := _section(reader, outline)).findings
        ):
            sections.append(found)
        else:
            reasons = _skip_reasons(reader, outline.name, list(ANALYSES[outline.name].inputs))
            absent[outline.title] = " ".join(reasons) or "Its tables are empty or absent."
    reader = Reader(session, QUALITY.name)
    if (quality := _section(reader, QUALITY)).findings:
        sections.append(quality)
    return Report(database_name, reader.builds, sections, absent)


def _lacks_every_input(reader: Reader, outline: Outline) -> bool:
    """Then its tables hold only what the seeds give, which says nothing of the user's data."""
    read = {row.input for row in reader.rows_if_present("select input from audit.inputs")}
    return bool(read) and read.isdisjoint(ANALYSES[outline.name].inputs)


def _section(reader: Reader, outline: Outline) -> Section:
    section = Section(outline.name, outline.title, outline.question, outline.paper)
    for part in outline.parts:
        source = source_of(reader, part.inputs)
        exhibits = {title: _exhibit(reader, make, source) for title, make in part.exhibits.items()}
        main, *others = (_finding(reader, find) for find in part.findings)
        if main is None and not any(isinstance(each, Exhibit) for each in exhibits.values()):
            continue
        for finding in filter(None, [main or _no_estimate(reader, outline, part), *others]):
            section.findings.append(replace(finding, source=finding.source or source))
        section.exhibits.update(exhibits)
    return section


def _finding(reader: Reader, find: Callable[[Reader], Finding | None]) -> Finding | None:
    try:
        return find(reader)
    except LACKING:
        return None


def _exhibit(reader: Reader, make: Callable[[Reader], Exhibit], source: Source) -> Exhibit | str:
    try:
        exhibit = make(reader)
    except LACKING:
        return _OLDER
    if not exhibit.rows:
        return exhibit.if_empty
    source = exhibit.source or source
    if any(getattr(row, "is_simulated", False) for row in exhibit.rows):
        source = source.with_simulated_accidents()
    return replace(exhibit, source=source)


def _no_estimate(reader: Reader, outline: Outline, part: Part) -> Finding:
    return Finding(
        f"The main result from {part.inputs[0]} was not estimated, or is not in this database.",
        _skip_reasons(reader, outline.name, list(part.inputs)),
    )


def _skip_reasons(reader: Reader, analysis: str, inputs: list[str]) -> list[str]:
    skips = reader.rows_if_present(
        """
        select distinct reason from audit.skipped
        where analysis = ? and subject = 'analysis' and scope_id in ? order by reason
        """,
        analysis,
        inputs,
    )
    return [skip.reason for skip in skips if skip.reason]
