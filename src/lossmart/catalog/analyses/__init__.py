"""The analyses. Any `Analysis` in a module of this folder is one."""

from collections.abc import Sequence

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.discovery import declared_in
from lossmart.errors import LossmartError, did_you_mean

ANALYSES = {
    analysis.name: analysis
    for analysis in sorted(declared_in(__name__, Analysis), key=lambda found: found.position)
}


def check_analyses(names: Sequence[str]) -> None:
    """Raise an error for the first name that is not an analysis."""
    for name in names:
        if name not in ANALYSES:
            hint = did_you_mean(name, ANALYSES) or f" Known: {', '.join(ANALYSES)}."
            raise LossmartError(f'"{name}" is no analysis.{hint}')


def inputs_of(analyses: Sequence[str]) -> list[str]:
    """Return the inputs that any of the analyses reads, each once."""
    check_analyses(analyses)
    names = [name for analysis in analyses for name in ANALYSES[analysis].inputs]
    return list(dict.fromkeys(names))
