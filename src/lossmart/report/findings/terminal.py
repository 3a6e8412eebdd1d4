"""What a build prints."""

import textwrap

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.findings import cautions
from lossmart.report.findings.conclusions import answer_of, conclusions
from lossmart.report.findings.skips import absent_inputs, skips_by_cause
from lossmart.report.origins import Source
from lossmart.report.reader import Reader
from lossmart.report.wording import counted

_LINE_WIDTH = 100
_CAUSES_SHOWN = 3


def summary_lines(session: DuckDBPyConnection, is_verbose: bool = False) -> list[str]:
    """Return each analysis's answer, or all its findings, and then what was left out."""
    lines, sources, warnings = [], [], 0
    for name in ANALYSES:
        reader, last_heading = Reader(session, name), None
        found = conclusions(reader)
        warnings += sum(len(each.warnings) for each in found)
        answer = answer_of(reader)
        shown = [(answer.source, answer.text, "")] if answer else []
        if is_verbose:
            shown += [(each.source, " ".join([each.text, *each.warnings]), "* ") for each in found]
        for source, text, mark in shown:
            if (heading := _heading(name, source)) != last_heading:
                lines += ["", last_heading := heading]
            lines += _wrapped(text, mark)
            sources.append(source)
    lines += _left_out(Reader(session, "audit"), is_verbose)
    lines += ["", *cautions(session)]
    if any(source and source.stamp for source in sources):
        lines.append("Synthetic and simulated results only show a method. Set no prices on them.")
    if sources and not is_verbose:
        more = (
            f"every finding, with {counted(warnings, 'warning')}" if warnings else "every finding"
        )
        lines.append(f"`lossmart report` draws the charts. `--verbose` prints {more}.")
    return lines


def _heading(analysis: str, source: Source | None) -> str:
    origins = " and ".join(source.origins if source else ()) or "unrecorded"
    return f"{analysis.capitalize()} ({origins} data)"


def _left_out(reader: Reader, is_verbose: bool) -> list[str]:
    lines = []
    if absent := absent_inputs(reader):
        needs = "; ".join(
            f"for {name}, add {' or '.join(inputs)}" for name, inputs in absent.items()
        )
        lines += _wrapped(f"Some inputs are absent or have no usable row: {needs}.", "* ")
    skips = skips_by_cause(reader)
    shown = skips if is_verbose else skips[:_CAUSES_SHOWN]
    for skip in shown:
        count = f"{skip.analysis.capitalize()}, {counted(skip.cases, 'case')}"
        lines += _wrapped(f"{count}: {skip.cause} {skip.cure}", "* ")
    if others := len(skips) - len(shown):
        lines += _wrapped(f"`--verbose` lists {counted(others, 'rarer cause')}.", "* ")
    return ["", "Left out", *lines] if lines else []


def _wrapped(text: str, mark: str) -> list[str]:
    # Not every terminal's encoding has the report's minus sign and quotation marks.
    plain = text.translate(str.maketrans("\N{MINUS SIGN}“”", '-""'))
    first, later = f"  {mark}", " " * (2 + len(mark))
    return textwrap.wrap(
        plain, _LINE_WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
