"""The law study's charts and tables."""

from scipy.special import stdtrit

from lossmart.catalog import law_names
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option, Outline
from lossmart.report.html.traces import BLUE, GREEN, ORANGE
from lossmart.report.law_outcomes import outcomes
from lossmart.report.origins import Source, source_of_table
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import counted

_INTERVAL_KINDS = ("Wild cluster bootstrap", "Clustered by state", "Robust (the paper's)")
_COMPARISONS = {
    "against_never_treated": "States that never adopt",
    "against_later": "States that adopt later",
    "against_earlier": "States that adopted earlier",
    "against_always_treated": "States that always had the law",
    "remainder": "Remainder, from entry and exit",
}


def _by_outcome(reader: Reader, sql: str) -> tuple[list[Row], Chooser, str]:
    """Run a query whose parameter is the outcomes, and return its rows, chooser and note."""
    names, cut = outcomes(reader)
    options = [Option(name, law_names.outcome_name(name)) for name in names]
    return reader.rows(sql, names), Chooser("outcome", "Outcome", options), cut


def adoptions(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select
            adoption_year, count(*) as adopters, string_agg(state, ' ' order by state) as states,
            bool_and(source = 'universal_demand_laws') as is_from_the_seed
        from law.law_adoptions where adoption_year is not null group by all order by adoption_year
    """)
    is_seed = all(row.is_from_the_seed for row in rows)
    law = "a universal demand law, which makes shareholder suits harder" if is_seed else "the law"
    return Exhibit(
        f"In all, {counted(sum(row.adopters for row in rows), 'state')} adopted {law}.",
        rows,
        [
            columns.ordinal("adoption_year", "Year"),
            columns.count("adopters", "Adoptions"),
            columns.text("states", "States"),
        ],
        Figure(
            [
                traces.bars(
                    "adoption_year",
                    "adopters",
                    text=traces.column("states") | {"width": 2},
                    textposition="inside",
                    textangle=0,
                    insidetextanchor="middle",
                    width=0.9,
                )
            ],
            {
                "xaxis": traces.whole_numbers("Year of adoption"),
                "yaxis": traces.whole_numbers("States"),
            },
            height=280,
        ),
        source=Source.of_origins(["public"])
        if is_seed
        else source_of_table(reader, "law_adoptions"),
    )


def event_study(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader,
        """
        select
            outcome, sample, event_time, estimate, ci_low, ci_high, band_low, band_high,
            treated_states, treated_companies
        from law.law_event_study where outcome in ? order by outcome, sample, event_time
        """,
    )
    samples = [Option(name, label) for name, label in law_names.SAMPLES.items()]
    return Exhibit(
        "From year 0 on, each point is the change since the year before adoption, less the "
        "controls'. Earlier points are one year's change each, and should lie near zero. The band "
        "covers all years at once. The ends rest on few states.",
        rows,
        [
            columns.ordinal("event_time", "Years since adoption"),
            *columns.with_interval(columns.significant("estimate", "Effect")),
            columns.significant("band_low", "Band from"),
            columns.significant("band_high", "Band to"),
            columns.count("treated_states", "Treated states"),
            columns.count("treated_companies", "Treated companies"),
        ],
        Figure(
            [
                traces.band(
                    "event_time", "band_low", "band_high", f"{reader.confidence} band, all years"
                ),
                traces.points(
                    "event_time",
                    "estimate",
                    f"Effect and {reader.confidence} interval",
                    marker={"size": 6},
                    interval=traces.between("y"),
                ),
            ],
            {
                "xaxis": traces.whole_numbers("Years since adoption"),
                "yaxis": traces.axis("Effect on the outcome"),
                "shapes": [traces.rule_at("y", 0), traces.rule_at("x", -0.5)],
            },
            height=400,
        ),
        [outcome, Chooser("sample", "Form", samples)],
        cut,
    )


def average_effects(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader,
        """
        select
            outcome, sample, estimate, ci_low, ci_high, treated_states, treated_companies,
            trends.p_value as trend_p_value
        from law.law_average_effects left join law.law_pre_trend_tests as trends
            using (outcome, sample)
        where outcome in ? and average = 'simple' order by outcome, sample
        """,
    )
    for row in rows:
        row.sample = law_names.SAMPLES.get(row.sample, row.sample)
    return Exhibit(
        f"Group-time effects from adoption on, with {reader.confidence} intervals. A small "
        "p-value for earlier trends casts doubt on its row.",
        rows,
        [
            columns.text("sample", "Form"),
            *columns.with_interval(columns.significant("estimate", "Effect")),
            columns.p_value("trend_p_value", "Earlier trends: p"),
            columns.count("treated_states", "Treated states"),
            columns.count("treated_companies", "Treated companies"),
        ],
        choosers=[outcome],
        cut=cut,
    )


def sensitivity(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader,
        """
        select outcome, sample, target, relative_magnitude, bound_low, bound_high, ci_low, ci_high
        from law.law_sensitivity where outcome in ? order by all
        """,
    )
    samples = [Option(name, label) for name, label in law_names.SAMPLES.items()]
    targets = [Option("simple", "All years"), Option("first_year", "The law's first year")]
    return Exhibit(
        "Where the effect lies if adopters would anyway have drifted from their controls, each "
        "year by up to a multiple of the largest yearly move before the law. At 0, trends are "
        f"parallel. The result stands until the {reader.confidence} interval reaches zero.",
        rows,
        [
            columns.decimal("relative_magnitude", "Multiple"),
            columns.significant("bound_low", "Least effect"),
            columns.significant("bound_high", "Greatest effect"),
            *columns.interval(columns.significant("bound_low", "")),
        ],
        Figure(
            [
                traces.line("relative_magnitude", "ci_high", "Interval to", dash="dot"),
                traces.line("relative_magnitude", "bound_high", "Greatest effect"),
                traces.line("relative_magnitude", "bound_low", "Least effect", ORANGE),
                traces.line("relative_magnitude", "ci_low", "Interval from", ORANGE, "dot"),
            ],
            {
                "xaxis": traces.axis("Multiple of the largest earlier move"),
                "yaxis": traces.axis("Effect on the outcome"),
                "shapes": [traces.rule_at("y", 0)],
            },
        ),
        [outcome, Chooser("sample", "Form", samples), Chooser("target", "Effect in", targets)],
        cut,
    )


def leave_one_out(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader,
        """
        select
            outcome, left_out_state, estimate, ci_low, ci_high, regression_estimate,
            if(is_adopter, 'Adopter', 'Control') as kind
        from law.law_leave_one_out where outcome in ? and estimate is not null
        order by outcome, kind, left_out_state
        """,
    )
    return Exhibit(
        f"The group-time average and its {reader.confidence} interval without each state. A point "
        "far from the rest shows a result that leans on one state.",
        rows,
        [
            columns.text("left_out_state", "Without"),
            columns.text("kind", "Which is"),
            *columns.with_interval(columns.significant("estimate", "Effect")),
            columns.significant("regression_estimate", "By regression"),
        ],
        Figure(
            [
                traces.points(
                    "left_out_state",
                    "estimate",
                    kind,
                    color,
                    where={"kind": kind},
                    interval=traces.between("y"),
                )
                for kind, color in (("Adopter", BLUE), ("Control", ORANGE))
            ],
            {
                "xaxis": traces.categories("State left out", dtick=1),
                "yaxis": traces.axis("Effect on the outcome"),
                "shapes": [traces.rule_at("y", 0)],
            },
            min_width=760,
        ),
        [outcome],
        cut,
    )


def bacon_summary(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader, "from law.law_bacon_summary where outcome in ? order by outcome, weight desc"
    )
    for row in rows:
        row.comparison = _COMPARISONS.get(row.comparison, row.comparison)
    return Exhibit(
        "The baseline regression's estimate is the sum of these contributions (Goodman-Bacon). "
        "Comparisons with states that have the law already mislead if its effect changes.",
        rows,
        [
            columns.text("comparison", "Adopters against"),
            columns.percent("weight", "Weight"),
            columns.significant("estimate", "Estimate"),
            columns.significant("contribution", "Contribution"),
        ],
        choosers=[outcome],
        cut=cut,
    )


def coefficients(reader: Reader) -> Exhibit:
    effects, outcome, cut = _by_outcome(
        reader, "from law.law_effects where outcome in ? and estimate is not null"
    )
    order = list(law_names.TERMS)
    of_the_law = sorted(
        (effect for effect in effects if effect.term in order),
        key=lambda effect: order.index(effect.term),
    )
    rows = []
    for effect in of_the_law:
        rows += _three_intervals(effect, reader)
    fitted = {row.specification for row in rows}
    specifications = [
        Option(name, label) for name, label in law_names.SPECIFICATIONS.items() if name in fitted
    ]
    return Exhibit(
        f"Judge by the bootstrap's {reader.confidence} interval. The paper's robust one is far too "
        "narrow where states have shocks of their own, and the clustered one where few states "
        "have the law. A point with no bar has too few states for a whole interval. These "
        "regressions mislead if the effect grows over time.",
        rows,
        [
            columns.text("term", "Term"),
            columns.text("kind", "Interval"),
            *columns.with_interval(columns.significant("estimate", "Coefficient")),
            columns.p_value("p_value", "p"),
            columns.count("treated_states", "Treated states"),
        ],
        Figure(
            [
                traces.points(
                    "estimate",
                    "term",
                    kind,
                    color,
                    where={"kind": kind},
                    interval=traces.between("x"),
                    orientation="h",
                    offsetgroup=kind,
                )
                for kind, color in zip(_INTERVAL_KINDS, (BLUE, GREEN, ORANGE), strict=True)
            ],
            {
                "xaxis": traces.axis("Effect on the outcome"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 0)],
                "scattermode": "group",
                "scattergap": 0.4,
            },
            row_height=52,
        ),
        [outcome, Chooser("specification", "Regression", specifications)],
        cut,
    )


def _three_intervals(effect: Row, reader: Reader) -> list[Row]:
    def around(error: float | None, quantile: float) -> tuple[float | None, float | None]:
        if error is None:
            return None, None
        return effect.estimate - quantile * error, effect.estimate + quantile * error

    by_state = float(stdtrit((effect.clusters or 0) - 1, 1 - reader.significance / 2))
    inferences = (
        # Every database has this alias, while an older one lacks bootstrap_p_value.
        (effect.ci_low, effect.ci_high, effect.p_value_bootstrap),
        (*around(effect.std_error_clustered, by_state), effect.p_value_clustered),
        (*around(effect.std_error_robust, reader.normal_quantile), effect.p_value_robust),
    )
    return [
        Row(
            outcome=effect.outcome,
            specification=effect.specification,
            term=law_names.term_name(effect.term, effect.specification),
            kind=kind,
            estimate=effect.estimate,
            ci_low=low,
            ci_high=high,
            p_value=p_value,
            treated_states=effect.treated_states,
        )
        for kind, (low, high, p_value) in zip(_INTERVAL_KINDS, inferences, strict=True)
    ]


def hypotheses(reader: Reader) -> Exhibit:
    rows, outcome, cut = _by_outcome(
        reader,
        """
        select outcome, hypothesis, statement, verdict from law.law_hypotheses
        where outcome in ? order by outcome, hypothesis
        """,
    )
    return Exhibit(
        "By the regressions and their bootstrap, so a verdict can differ from the group-time "
        "effect's. It does not allow for trying several terms.",
        rows,
        [columns.text("statement", "Hypothesis"), columns.text("verdict", "Verdict")],
        choosers=[outcome],
        cut=cut,
    )


OUTLINE = Outline(
    question="What did a state law do to insurers' risk-taking?",
    paper="Jiang (2022), chapter 1",
    exhibits={
        "law_effects": {
            "When states adopted the law": adoptions,
            "The event study, by form of company": event_study,
            "Average effects": average_effects,
            "If trends are not parallel": sensitivity,
            "Leaving out one state at a time": leave_one_out,
            "Regression coefficients, with three kinds of interval": coefficients,
            "What the regression compares": bacon_summary,
            "The paper's hypotheses": hypotheses,
        },
    },
)
