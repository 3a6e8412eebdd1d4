"""Which of the law study's outcomes the report shows."""

from lossmart.catalog.law_names import VARIANTS
from lossmart.report.reader import Reader

_MAX_OUTCOMES = 20


def outcomes(reader: Reader) -> tuple[list[str], str]:
    """Return the outcomes, the user's own first, and a sentence to show if some are left out."""
    rows, cut = reader.first_rows(
        _MAX_OUTCOMES,
        "the first outcomes by name",
        """
        select outcome from law.law_outcomes group by outcome
        order by not starts_with(outcome, 'outcome_'), outcome in ?, outcome
        """,
        list(VARIANTS),
    )
    return [row.outcome for row in rows], cut
