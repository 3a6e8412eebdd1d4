"""Course discounts and experience rating in words."""

from lossmart.report.html.content import Finding, Row, Source
from lossmart.report.html.origins import source_of
from lossmart.report.html.reader import Reader
from lossmart.report.html.wording import as_percent, counted, figures, interval_text, side_of_zero

_CONNECTICUT = Source(
    "Public figures for Connecticut, 2011", "from the paper, not from these policies"
)


def courses(reader: Reader) -> Finding | None:
    # The paper's rider_mean finds a large saving even for a course that does nothing.
    estimates = reader.rows("""
        from discounts.course_effectiveness
        where measure = 'frequency' and method <> 'rider_mean' and estimate is not null
        order by course desc
    """)
    if not estimates:
        has_policies = reader.rows("from discounts.policy_forecasts limit 1")
        return (
            Finding("No course's effect was estimated from these policies.")
            if has_policies
            else None
        )
    years = reader.setting("course_effect_years")
    period = f"the first {counted(years, 'year')}" if years else "the first years"
    least_matched = reader.setting("min_matched_share") or 0
    return Finding(
        " ".join(_course(found, reader.level) for found in estimates),
        [
            f"Those are claim rates in {period} from the course, against similar untrained riders. "
            "Advanced riders are also compared with their own earlier years. Riders choose their "
            "courses, so this is no experiment.",
            *(
                f"Only {found.matched_share:.0%} of the {found.course} riders' exposure found a "
                "match, so doubt that estimate."
                for found in estimates
                if found.matched_share is not None and found.matched_share < least_matched
            ),
        ],
    )


def _course(found: Row, level: str) -> str:
    # The table gives a saving. The sentence turns a negative one into a rise, with its interval.
    sign, change = (1, "fewer") if found.estimate >= 0 else (-1, "more")
    low, high = (
        None if end is None else sign * end for end in (found.ci_low, found.ci_high)[::sign]
    )
    size = f"{as_percent(abs(found.estimate))} {change} claims"
    ends = interval_text(level, low, high, as_percent)
    side = side_of_zero(found.ci_low, found.ci_high)
    if side == "covers":
        return f"The {found.course} course made no clear difference: {size} ({ends})."
    if side == "unknown":
        return f"The {found.course} course has too few claims to judge: {size} ({ends})."
    return f"After the {found.course} course, riders had {size} ({ends})."


def claims_model(reader: Reader) -> Finding | None:
    for found in reader.rows("""
        from discounts.inar_parameters where parameter = 'carry_over' and estimate is not null
    """):
        brings = f"Each claim carries over into {figures(found.estimate)} of a claim the next year"
        headline = {
            "boundary": "The claims model finds no carry-over of claims from one year to the next.",
            "given": f"{brings}. That is a setting, and was not estimated.",
        }.get(
            found.source,
            f"{brings} ({interval_text(reader.level, found.ci_low, found.ci_high, figures)}).",
        )
        return Finding(headline, _against_the_simpler_model(reader))
    return None


def _against_the_simpler_model(reader: Reader) -> list[str]:
    for test in reader.rows_if_present("""
        select year, -log_score_less_inar as gain, std_error from discounts.inar_backtest
        where model = 'negative_binomial' and gain is not null and std_error is not null
    """):
        margin = reader.normal_quantile * test.std_error
        verdict = {"above": "improves", "below": "worsens"}.get(
            side_of_zero(test.gain - margin, test.gain + margin), "does not clearly improve"
        )
        return [
            f"Allowing for carry-over {verdict} the forecast of {test.year}, which was held out."
        ]
    return []


def scenario_source(reader: Reader, scenario: Row) -> Source:
    if scenario.source == "connecticut_scenario":
        return _CONNECTICUT
    return source_of(
        reader, ["course_scenarios", *["policy_years"] * bool(scenario.is_from_the_data)]
    )


def overall_discount(reader: Reader) -> Finding | None:
    for found in reader.rows("""
        select *, count(*) over () as scenarios from discounts.overall_discount
        where best_discount is not null and break_even_discount is not null
        order by scenario limit 1
    """):
        best = f"a discount of {found.best_discount:.2%}" if found.best_discount else "no discount"
        limit = (
            f"still gains at {found.break_even_discount:.2%}, the highest allowed"
            if found.gains_at_the_limit
            else f"breaks even at {found.break_even_discount:.2%}"
        )
        return Finding(
            f"In the scenario “{found.scenario}”, the insurer gains most with {best} for trained "
            f"riders, and {limit}.",
            [
                f"It takes the basic course to save {as_percent(found.basic_effectiveness)} and "
                f"the advanced {as_percent(found.advanced_effectiveness)}, as if both were "
                "certain, so it has no interval."
                + f" It is the first of {found.scenarios:,} scenarios."
                * (found.scenarios > 1)
            ],
            scenario_source(reader, found),
        )
    return None
