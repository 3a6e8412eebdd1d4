"""The law study's estimates, laid out as the tables of a paper."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from json import loads
from math import floor, log10
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog import law_names
from lossmart.errors import LossmartError
from lossmart.export.origins import origins_of

_Row = Mapping[str, Any]

# More would not fit across a page.
_MAX_OUTCOMES = 5
_STARS = (0.1, 0.05, 0.01)
_STARS_NOTE = "One, two and three stars mark p-values of at most 0.10, 0.05 and 0.01."
_EFFECTS = {"pooled": "no fixed", "company_effects": "company, state and year"}


@dataclass(frozen=True)
class Cell:
    """A number, an error or an interval as text, and its stars of significance."""

    text: str = ""
    stars: int = 0


@dataclass(frozen=True)
class Line:
    """One line of a table."""

    label: str
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class PaperTable:
    """A table with a column an outcome, as plain text that each format escapes."""

    #: Its file's name, without the ending.
    name: str
    title: str
    outcomes: tuple[str, ...]
    estimates: tuple[Line, ...]
    totals: tuple[Line, ...]
    note: str


@dataclass(frozen=True)
class _Study:
    """What every table says of the build."""

    settings: Mapping[str, Any]
    origins: Sequence[str]

    @property
    def confidence(self) -> str:
        return f"{100 * (1 - self.settings.get('significance_level', 0.05)):g}%"

    def title(self, subject: str) -> str:
        return f"{subject} (synthetic data)" if "synthetic" in self.origins else subject


def paper_tables(session: DuckDBPyConnection) -> list[PaperTable]:
    """Lay out the group-time averages, and then each regression that has an estimate."""
    builds = _rows(session, "from audit.build where 'law' in string_split(analyses, ', ')")
    if not builds:
        raise LossmartError("The database was built without law, whose regressions these are.")
    study = _Study(loads(builds[0]["settings"]), origins_of(session, "law", "law_effects", 1))
    averages = _rows(
        session,
        """
        select averages.*, trends.p_value as trend_p_value
        from law.law_average_effects as averages
        left join law.law_pre_trend_tests as trends using (outcome, sample)
        where average = 'simple'
        """,
    )
    tables = [_group_time_table(rows, part, study) for part, rows in _parts(averages)]
    effects = _rows(session, "from law.law_effects where estimate is not null")
    for name in law_names.SPECIFICATIONS:
        fitted = [row for row in effects if row["specification"] == name]
        tables += [_regression_table(name, rows, part, study) for part, rows in _parts(fitted)]
    if not tables:
        raise LossmartError("The law study has no estimate to tabulate. audit.skipped says why.")
    return tables


def _rows(session: DuckDBPyConnection, sql: str) -> list[_Row]:
    return list(session.sql(sql).to_arrow_table().to_pylist())


def _outcomes(rows: Sequence[_Row]) -> list[str]:
    return sorted({row["outcome"] for row in rows}, key=law_names.outcome_order)


def _parts(rows: Sequence[_Row]) -> Iterator[tuple[str, list[_Row]]]:
    """Split the outcomes among tables, and give each later table an ending for its name."""
    outcomes = _outcomes(rows)
    for number, start in enumerate(range(0, len(outcomes), _MAX_OUTCOMES), 1):
        shown = outcomes[start : start + _MAX_OUTCOMES]
        yield f"_{number}" if start else "", [row for row in rows if row["outcome"] in shown]


def _group_time_table(rows: Sequence[_Row], part: str, study: _Study) -> PaperTable:
    outcomes, lines = _outcomes(rows), []
    for sample, label in law_names.SAMPLES.items():
        if any(found := _by_outcome(rows, outcomes, "sample", sample)):
            lines += _estimate_lines(label, found, "std_error", "p_value", has_interval=True)
    of_all = _by_outcome(rows, outcomes, "sample", "all")
    totals = (
        _line("Earlier trends, p-value", of_all, "trend_p_value", ".3f"),
        _line("Treated companies", of_all, "treated_companies", ","),
        _line("Treated states", of_all, "treated_states", ","),
    )
    is_never = study.settings.get("control_states") != "not_yet_treated"
    names = study.settings.get("group_time_covariates", [])
    covariates = ", ".join(law_names.CONTROLS[name].lower() for name in names)
    adjusted = (
        f"They are doubly robust (Sant'Anna and Zhao, 2020). Covariates: {covariates}. "
        if covariates
        else ""
    )
    note = (
        "Group-time effects (Callaway and Sant'Anna, 2021), averaged over treated company-years, "
        f"against states that {'never adopt' if is_never else 'have not yet adopted'}. {adjusted}"
        f"Standard errors, in parentheses, and {study.confidence} intervals, in brackets, allow "
        f"for shocks to whole states. {_STARS_NOTE} The last three lines are for all companies."
    )
    title = study.title("The law's average effect")
    return PaperTable(
        f"law.group_time{part}", title, _headings(outcomes), tuple(lines), totals, note
    )


def _regression_table(name: str, rows: Sequence[_Row], part: str, study: _Study) -> PaperTable:
    outcomes, lines = _outcomes(rows), []
    for term in law_names.TERMS:
        if any(found := _by_outcome(rows, outcomes, "term", term)):
            # Every database has this alias, while an older one lacks bootstrap_p_value.
            lines += _estimate_lines(
                law_names.term_name(term, name),
                found,
                "std_error_clustered",
                "p_value_bootstrap",
                has_interval=True,
            )
    for ending, words in (("", ""), ("_x_mutual", ": mutuals less stock")):
        for control, label in law_names.CONTROLS.items():
            if any(found := _by_outcome(rows, outcomes, "term", control + ending)):
                lines += _estimate_lines(
                    label + words, found, "std_error_clustered", "p_value_clustered"
                )
    fits = [next(row for row in rows if row["outcome"] == outcome) for outcome in outcomes]
    totals = (
        _line("Company-years", fits, "observations", ","),
        _line("States", fits, "clusters", ","),
        _line("R-squared", fits, "r_squared", ".3f"),
    )
    note = (
        f"Least squares with {_EFFECTS.get(name, 'state and year')} effects. Standard errors, in "
        "parentheses, are clustered by state. The law's terms take their p-values and their "
        f"{study.confidence} intervals, in brackets, from a wild cluster bootstrap, and have none "
        f"if the states are too few. {_STARS_NOTE}"
    )
    title = study.title(f"Regressions on the law: {law_names.SPECIFICATIONS[name].lower()}")
    return PaperTable(f"law.{name}{part}", title, _headings(outcomes), tuple(lines), totals, note)


def _headings(outcomes: Sequence[str]) -> tuple[str, ...]:
    names = [law_names.outcome_name(outcome) for outcome in outcomes]
    return tuple(name if name.startswith("outcome_") else name.capitalize() for name in names)


def _by_outcome(
    rows: Sequence[_Row], outcomes: Sequence[str], column: str, value: str
) -> list[_Row]:
    """Return each outcome's row that has this value, or an empty one."""
    found = {row["outcome"]: row for row in rows if row[column] == value}
    return [found.get(outcome, {}) for outcome in outcomes]


def _line(label: str, rows: Sequence[_Row], column: str, form: str) -> Line:
    values = [row.get(column) for row in rows]
    return Line(label, tuple(Cell("" if each is None else format(each, form)) for each in values))


def _estimate_lines(
    label: str, rows: Sequence[_Row], error: str, p_value: str, has_interval: bool = False
) -> list[Line]:
    estimates, errors, intervals = zip(*(_cells(row, error, p_value) for row in rows), strict=True)
    lines = [Line(label, estimates), Line("", errors)]
    return [*lines, Line("", intervals)] if has_interval else lines


def _cells(row: _Row, error: str, p_value: str) -> tuple[Cell, Cell, Cell]:
    """Show an estimate, its error and its interval, all to the error's second digit."""
    if not row:
        return Cell(), Cell(), Cell()
    size = row[error] or abs(row["estimate"]) / 10 or 1
    decimals = max(1 - floor(log10(size)), 0)

    def shown(value: float | None, if_absent: str = "") -> str:
        return if_absent if value is None else f"{value:z.{decimals}f}"

    estimate = shown(row["estimate"])
    of_error = Cell(f"({shown(row[error])})" if row[error] else "")
    if row[p_value] is None:
        return Cell(estimate), of_error, Cell()
    interval = f"[{shown(row['ci_low'], '-∞')}, {shown(row['ci_high'], '∞')}]"
    return Cell(estimate, sum(row[p_value] <= level for level in _STARS)), of_error, Cell(interval)
