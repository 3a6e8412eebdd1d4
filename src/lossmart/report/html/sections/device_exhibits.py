"""The recommended price of each device, what moves it, and how it did on held-out devices."""

from lossmart.report.findings.device_prices import MODEL_NAMES
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure
from lossmart.report.html.traces import ORANGE
from lossmart.report.reader import Reader

_MAX_DEVICES = 500
_TOO_FEW_CLAIMS = "Not estimated. It takes more devices with real claims."


def lift(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select
            decile, exposure, 1e6 * expected_rate as expected, 1e6 * actual_rate as actual,
            greatest(actual - 1e6 * $1 * std_error, 0) as ci_low,
            actual + 1e6 * $1 * std_error as ci_high
        from telematics.device_scorecard_lift where model = 'device_price' order by decile
        """,
        reader.normal_quantile,
    )
    return Exhibit(
        "The fleet's miles are put in tenths by a price that was fitted without their device. If "
        f"the price is right, the actual claims, with their {reader.confidence} intervals, follow "
        "the line.",
        rows,
        [
            columns.ordinal("decile", "Tenth"),
            columns.count("exposure", "Miles"),
            columns.significant("expected", "Predicted claims in a million miles"),
            *columns.with_interval(columns.significant("actual", "Actual")),
        ],
        Figure(
            [
                traces.line("decile", "expected", "Predicted", ORANGE),
                traces.points("decile", "actual", "Actual", interval=traces.between("y")),
            ],
            {
                "xaxis": traces.whole_numbers("Tenth of the miles, from lowest priced to highest"),
                "yaxis": traces.axis("Claims in a million miles", rangemode="tozero"),
            },
        ),
        if_empty=_TOO_FEW_CLAIMS,
    )


def scorecard(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select
            $2[list_position($1, model)] as name, balance, gini, gini_std_error,
            exposure * deviance_less_recommended as change,
            change - $3 * exposure * deviance_difference_std_error as ci_low,
            change + $3 * exposure * deviance_difference_std_error as ci_high
        from telematics.device_scorecard order by list_position($1, model)
        """,
        list(MODEL_NAMES),
        [name.capitalize() for name in MODEL_NAMES.values()],
        reader.normal_quantile,
    )
    return Exhibit(
        f"Each model on held-out devices, with {reader.confidence} intervals. Right of zero, it "
        "predicts claims worse than the recommended price does.",
        rows,
        [
            columns.text("name", "Model"),
            *columns.with_interval(columns.decimal("change", "Deviance, less the price's", 1)),
            columns.decimal("gini", "Gini", 3),
            columns.decimal("gini_std_error", "Its error", 3),
            columns.decimal("balance", "Predicted over actual"),
        ],
        Figure(
            [traces.points("change", "name", interval=traces.between("x"))],
            {
                "xaxis": traces.axis("Deviance, less the recommended price's"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 0)],
            },
            row_height=30,
        ),
        if_empty=_TOO_FEW_CLAIMS,
    )


def behaviors(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select * replace (replace(behavior, '_', ' ') as behavior)
        from telematics.behavior_effects where one_way_factor is not null order by factor desc, 1
    """)
    return Exhibit(
        "What one standard deviation more of a behaviour multiplies the claim rate by. Taken "
        f"alone, with a {reader.confidence} interval, a behaviour also stands for those that go "
        "with it. The price takes all together, and none may lower it.",
        rows,
        [
            columns.text("behavior", "Behaviour"),
            columns.percent("fleet_share", "Share of seconds", 2),
            columns.decimal("factor", "In the price"),
            *columns.with_interval(columns.decimal("one_way_factor", "Alone")),
        ],
        Figure(
            [
                traces.points("one_way_factor", "behavior", "Alone", interval=traces.between("x")),
                traces.points("factor", "behavior", "In the price", ORANGE),
            ],
            {
                "xaxis": traces.axis("Factor on the claim rate"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 1)],
            },
            row_height=30,
        ),
        if_empty=_TOO_FEW_CLAIMS,
    )


def prices(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_DEVICES,
        "the devices with the highest prices",
        """
        select *, 100 * premium_per_mile as cents from telematics.device_prices
        where miles is not null or credibility > 0 order by relativity desc, device_id
        """,
    )
    return Exhibit(
        "A relativity is a device's expected claims a mile over the fleet's.",
        rows,
        [
            columns.text("device_id", "Device"),
            *columns.with_interval(columns.decimal("relativity", "Relativity")),
            columns.percent("credibility", "Credibility", 0),
            columns.significant("cents", "Pure premium, cents a mile"),
            columns.text("raised_by", "Raised by"),
            columns.count("miles", "Miles"),
            columns.count("claims", "Claims"),
        ],
        cut=cut,
        if_empty="Every price is flat, since there are no real claims to learn from.",
    )
