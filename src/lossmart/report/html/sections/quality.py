"""What was read, rejected, excluded and skipped."""

from lossmart.report.findings.conclusions import Conclusion
from lossmart.report.findings.skips import Skip, absent_inputs, skips_by_cause
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option
from lossmart.report.origins import source_of
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import counted

_MAX_FILES = 300
_MAX_REJECTED = 300
_MAX_SKIPS = 300
_MAX_CHARACTERS = 400


def _shortened(name: str) -> str:
    return f"left({name}, {_MAX_CHARACTERS}) || if(length({name}) > {_MAX_CHARACTERS}, '…', '')"


def rows_read(reader: Reader) -> Conclusion:
    (read,) = reader.rows("""
        select
            count(*) as files, coalesce(sum(rows_read), 0) as size, count(notes) as notes,
            coalesce(sum(rows_rejected), 0) as rejected,
            coalesce(sum(rows_duplicate), 0) as duplicates
        from audit.inputs
    """)
    if not read.files:
        return Conclusion("No input file was read.")
    details = []
    removed = reader.row_if_present(
        "select sum(rows_excluded) as size from audit.exclusions where analysis = 'core'"
    )
    if removed and removed.size:
        rows = counted(removed.size, "row")
        details.append(f"Cleaning rules removed {rows}. The samples below name each rule.")
    if read.notes:
        details.append(f"The reader left a note on {counted(read.notes, 'file')}: see the inputs.")
    rejected = f"{read.rejected:,}" if read.rejected else "none"
    text = (
        f"Of {counted(read.size, 'row')} in {counted(read.files, 'file')}, {rejected} had to be "
        "rejected as unreadable."
    )
    if read.duplicates:
        text += f" {read.duplicates:,} repeated an earlier row."
    return Conclusion(text, details)


def inputs(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_FILES,
        "the files with rejected rows or notes, then the largest",
        f"""
        select input, file, origin, rows_read, rows_duplicate, rows_rejected,
            {_shortened("notes")} as notes
        from audit.inputs order by rows_rejected desc, notes is null, rows_read desc, input, file
        """,
    )
    return Exhibit(
        "One row a file. A duplicate counts once.",
        rows,
        [
            columns.text("input", "Input"),
            columns.text("file", "File"),
            columns.text("origin", "Origin"),
            columns.count("rows_read", "Rows read"),
            columns.count("rows_duplicate", "Duplicates"),
            columns.count("rows_rejected", "Rejected"),
            columns.text("notes", "Notes"),
        ],
        cut=cut,
        if_empty="None.",
    )


def rejected_rows(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_REJECTED,
        "the first of each file",
        f"""
        select file, line, column_name, value, {_shortened("reason")} as reason
        from audit.rejected_rows
        order by row_number() over (partition by input, file order by line), input, file
        """,
    )
    return Exhibit(
        "Rows that could not be read, each with its first fault. They are in no result.",
        rows,
        [
            columns.text("file", "File"),
            columns.count("line", "Line"),
            columns.text("column_name", "Column"),
            columns.text("value", "Value"),
            columns.text("reason", "Reason"),
        ],
        cut=cut,
        if_empty="None.",
    )


def funnels(reader: Reader) -> Exhibit:
    rules = reader.rows("""
        select
            sample || ', from ' || input as funnel, input, rule, rows_excluded, rows_remaining
        from audit.exclusions
        qualify max(rows_excluded + rows_remaining) over (partition by sample, input) > 0
        order by sum(rows_excluded) over (partition by sample, input) desc, funnel, step
    """)
    rows: list[Row] = []
    options: list[Option] = []
    for rule in rules:
        if not options or options[-1].value != rule.funnel:
            options.append(Option(rule.funnel, rule.funnel, source_of(reader, [rule.input])))
            before = rule.rows_excluded + rule.rows_remaining
            rows.append(Row(funnel=rule.funnel, rule="At the start", removed=None, kept=before))
        name = rule.rule.replace("_", " ").capitalize()
        rows.append(
            Row(funnel=rule.funnel, rule=name, removed=rule.rows_excluded, kept=rule.rows_remaining)
        )
    return Exhibit(
        "The rules in their order. A row counts under the first rule that it breaks.",
        rows,
        [
            columns.text("rule", "Rule"),
            columns.count("removed", "Rows removed"),
            columns.count("kept", "Rows left"),
        ],
        Figure(
            [
                traces.bars("kept", "rule", "Left", orientation="h"),
                traces.bars("removed", "rule", "Removed", traces.ORANGE, orientation="h"),
            ],
            {"xaxis": traces.axis("Rows"), "yaxis": traces.categories_down(), "barmode": "stack"},
            row_height=26,
        ),
        [Chooser("funnel", "Sample", options)],
        if_empty="There is no sample.",
    )


def skipped(reader: Reader) -> Exhibit:
    absent = [
        Skip(name, 1, "An input is absent or has no usable row.", f"Add {' or '.join(inputs)}.", "")
        for name, inputs in absent_inputs(reader).items()
    ]
    skips = absent + skips_by_cause(reader)
    rows = [Row(**vars(skip)) for skip in skips[:_MAX_SKIPS]]
    for row in rows:
        row.cure = row.cure.replace("`", "")
        row.cause, row.example = row.cause[:_MAX_CHARACTERS], row.example[:_MAX_CHARACTERS]
    cut = f"Only the commonest {_MAX_SKIPS} of {len(skips):,} causes are here."
    return Exhibit(
        "What could not be estimated, by cause. The table audit.skipped has every case.",
        rows,
        [
            columns.text("analysis", "Analysis"),
            columns.count("cases", "Cases"),
            columns.text("cause", "Cause"),
            columns.text("cure", "What would cure it"),
            columns.text("example", "Example"),
        ],
        cut=cut if skips[_MAX_SKIPS:] else "",
        if_empty="Nothing.",
    )


QUESTION = "What was read, and what was left out?"
EXHIBITS = {
    "Inputs": inputs,
    "Rejected rows": rejected_rows,
    "How each sample was narrowed": funnels,
    "What was skipped": skipped,
}
