"""The findings, computed once for the terminal, the report and Python.

An analysis's findings are the `TOPICS` of the module here that has its name. It need not have one.
Every build prints them, so this package imports nothing that is slow to load.
"""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.findings.conclusions import conclusions
from lossmart.report.reader import Reader

# Each count that is worth a caution: its label, its table in `audit`, and its SQL.
_AUDIT_COUNTS = (
    ("Unreadable rows", "rejected_rows", "count(*)"),
    ("Unreadable cells, taken as missing", "unreadable_cells", "count(*)"),
    ("Duplicate rows, counted once", "inputs", "sum(rows_duplicate)"),
    ("Rows removed in cleaning", "exclusions", "sum(rows_excluded) filter (analysis = 'core')"),
    ("Estimates skipped", "skipped", "count(*) filter (subject <> 'analysis')"),
)


@dataclass(frozen=True)
class Finding:
    """One result of an analysis, in the sentences that the terminal and the report show.

    The wording may change between releases. A program should read its figures from the tables.

    Attributes
    ----------
    analysis : str
        The name of the analysis, such as ``"reserves"``.
    text : str
        The result, with its uncertainty where it has one.
    origins : tuple of str
        Whose data it rests on: any of ``"public"``, ``"synthetic"`` and ``"user"``, followed by
        ``"simulated"`` if the accidents were simulated. It is empty if the database no longer
        records the origin.
    details : tuple of str
        Paragraphs on the method, its limits, and the figures that stand beside the result.
    warnings : tuple of str
        Reasons to doubt this result in particular, such as a model that did not converge.

    Examples
    --------
    >>> finding = Finding("law", "Under the law, asset risk rose.", origins=("synthetic",))
    >>> finding.analysis
    'law'
    >>> finding.is_synthetic
    True
    """

    analysis: str
    text: str
    origins: tuple[str, ...]
    details: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def is_synthetic(self) -> bool:
        """Whether it rests on synthetic data or simulated accidents, and so only shows a method.

        Returns
        -------
        bool
            True if `origins` has ``"synthetic"`` or ``"simulated"``.

        Examples
        --------
        >>> Finding("law", "Under the law, asset risk rose.", origins=("user",)).is_synthetic
        False
        """
        return "synthetic" in self.origins or "simulated" in self.origins


def findings(session: DuckDBPyConnection) -> list[Finding]:
    """Return the findings of every analysis in the database, in the report's order."""
    found = []
    for analysis in ANALYSES:
        for each in conclusions(Reader(session, analysis)):
            origins = each.source.origins if each.source else ()
            details, warnings = tuple(each.details), tuple(each.warnings)
            found.append(Finding(analysis, each.text, origins, details, warnings))
    return found


def cautions(session: DuckDBPyConnection) -> list[str]:
    """Return a line for each thing that the findings leave out, with where to look it up."""
    reader = Reader(session, "audit")
    lines = []
    for note in reader.rows_if_present("""
        select min(file) as file, count(*) - 1 as others, notes from audit.inputs
        where notes is not null group by notes order by 1
    """):
        files = f"{note.file} and {note.others:,} more" if note.others else note.file
        lines.append(f"{files}: {note.notes}")
    for label, table, count in _AUDIT_COUNTS:
        total = reader.row_if_present(f"select {count} as size from audit.{table}")
        if total and total.size:
            lines.append(f"{label}: {total.size:,} (see audit.{table})")
    unmatched = reader.row_if_present("select count(*) as size from core.unmatched_claims")
    if unmatched and unmatched.size:
        lines.append(
            f"Claims that no policy covers: {unmatched.size:,} (see core.unmatched_claims)"
        )
    return lines
