"""Accident rates and pure premiums from driving. A query's `is_simulated` marks its exhibit."""

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure
from lossmart.report.html.traces import BLUE, GREY, ORANGE
from lossmart.report.reader import Reader

_MAX_DEVICES = 500
_LIFT_GROUPS = 5

_PAPERS = "The paper's method (biased)"
_RUNNING = "By the trip so far"


def class_rates(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select
            state_class, papers.rate_per_million_seconds as papers, papers.accidents,
            running.rate_per_million_seconds as running, running.accidents as running_accidents,
            is_simulated
        from telematics.class_rates as papers
        left join telematics.running_class_rates as running
            on clustering = 'state' and class = state_class
        order by state_class
    """)
    return Exhibit(
        "Trips are classed by their mix of hidden states. The paper's method ends a trip at its "
        "accident, which raises the rates of slow and uniform driving. Rates by the trip so far "
        "avoid that, and need real accidents.",
        rows,
        [
            columns.ordinal("state_class", "Class"),
            columns.significant("running", "Rate by the trip so far"),
            columns.count("running_accidents", "Its accidents"),
            columns.significant("papers", "The paper's rate"),
            columns.count("accidents", "Its accidents"),
        ],
        Figure(
            [
                traces.bars("state_class", "running", _RUNNING),
                traces.bars("state_class", "papers", _PAPERS, ORANGE),
            ],
            {
                "xaxis": traces.categories("Class of trip"),
                "yaxis": traces.axis("Accidents in a million seconds"),
            },
            height=340,
        ),
    )


def _against_zero(title: str) -> Figure:
    return Figure(
        [traces.points("change", "model", interval=traces.between("x"))],
        {
            "xaxis": traces.axis(title),
            "yaxis": traces.categories_down(),
            "shapes": [traces.rule_at("x", 0)],
        },
        row_height=30,
    )


def model_comparison(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select
            model || ': adds ' || replace(adds, 'behavior', 'behaviour') as model,
            mean_deviance_difference as change, gini, is_simulated,
            change - $1 * mean_deviance_difference_std_error as ci_low,
            change + $1 * mean_deviance_difference_std_error as ci_high
        from telematics.frequency_scores where change is not null order by 1
        """,
        reader.normal_quantile,
    )
    return Exhibit(
        f"Each model against model 5, on held-out devices, with {reader.confidence} intervals. "
        "Left of zero is better. Ending trips at their accidents flatters all five.",
        rows,
        [
            columns.text("model", "Model"),
            *columns.with_interval(columns.significant("change", "Change in mean deviance")),
            columns.decimal("gini", "Gini"),
        ],
        _against_zero("Mean deviance, less model 5's"),
        if_empty="Scoring takes two devices with accidents.",
    )


def running_comparison(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select
            if(clustering = 'state', 'Hidden-state classes', 'Behaviour classes') as model,
            deviance_less_flat as change, accidents,
            change - $1 * deviance_less_flat_std_error as ci_low,
            change + $1 * deviance_less_flat_std_error as ci_high
        from telematics.running_class_scores where change is not null order by 1
        """,
        reader.normal_quantile,
    )
    return Exhibit(
        f"The fair comparison, on held-out devices, with {reader.confidence} intervals. "
        "Left of zero is better than one rate for all.",
        rows,
        [
            columns.text("model", "Classes"),
            *columns.with_interval(columns.significant("change", "Change in deviance")),
            columns.count("accidents", "Accidents"),
        ],
        _against_zero("Deviance, less a flat rate's"),
        if_empty="It takes two devices with real accidents.",
    )


def lift(reader: Reader) -> Exhibit:
    rows = reader.rows(
        f"""
        with observed as (
            select device_id, sum(seconds) as exposure, sum(accidents) as events
            from telematics.frequency_sample group by device_id
        ),
        rated as (
            select device_id, is_simulated, exposure, events, unnest([$1, $2]) as method,
                unnest([out_of_fold_running_relativity, out_of_fold_relativity]) as rating
            from telematics.device_rates join observed using (device_id)
        ),
        ranked as (
            select
                *,
                ntile({_LIFT_GROUPS}) over (partition by method order by rating, device_id) as rank,
                sum(events) over (partition by method)
                / sum(exposure) over (partition by method) as fleet_rate
            from rated where rating is not null
        )
        select
            method, rank, is_simulated, count(*) as devices, sum(events) as accidents,
            sum(events) / sum(exposure * fleet_rate) as actual,
            sum(exposure * rating) / sum(exposure) as predicted
        from ranked where fleet_rate > 0 group by all order by method, rank
        """,
        _RUNNING,
        _PAPERS,
    )
    drawn = []
    # The predictions of both methods look alike, so the legend names them once.
    for method, color, legend in ((_RUNNING, BLUE, ""), (_PAPERS, ORANGE, "Predicted")):
        shared = {"where": {"method": method}, "offsetgroup": method}
        marker = {"symbol": "diamond", "color": "white", "line": {"color": "black", "width": 1.5}}
        drawn += [
            traces.bars("rank", "actual", method, color, **shared),
            traces.points("rank", "predicted", legend, GREY, marker=marker, **shared),
        ]
    return Exhibit(
        f"Devices are put in up to {_LIFT_GROUPS} equal groups by a rate fitted without them. Bars "
        "are the accidents that each group had, and rise to the right if the rating works. A "
        "group with few accidents is noisy: the numbers give the counts.",
        rows,
        [
            columns.text("method", "Rating"),
            columns.ordinal("rank", "Group"),
            columns.count("devices", "Devices"),
            columns.count("accidents", "Accidents"),
            columns.decimal("actual", "Actual relativity"),
            columns.decimal("predicted", "Predicted relativity"),
        ],
        Figure(
            drawn,
            {
                "xaxis": traces.categories("Group, from lowest rated to highest"),
                "yaxis": traces.axis("Accident rate over the fleet's"),
                "shapes": [traces.rule_at("y", 1)],
                "scattermode": "group",
            },
        ),
        if_empty="Scoring takes two devices with accidents.",
    )


def class_premiums(reader: Reader) -> Exhibit:
    return Exhibit(
        "The three-layer model's expected loss for an hour of driving. Its risk classes are its "
        "own, and are not the classes of trips above. A class with few accidents is uncertain.",
        reader.rows("""
            select
                risk_class, loss_per_hour, stationary_share, accidents_per_hour, mean_severity,
                accidents
            from telematics.loss_hmm_class_rates order by risk_class
        """),
        [
            columns.ordinal("risk_class", "Risk class"),
            columns.significant("loss_per_hour", "Dollars an hour"),
            columns.percent("stationary_share", "Share of time"),
            columns.significant("accidents_per_hour", "Accidents an hour"),
            columns.dollars("mean_severity", "Mean loss"),
            columns.decimal("accidents", "Accidents in the fit", 1),
        ],
        Figure(
            [traces.bars("risk_class", "loss_per_hour")],
            {
                "xaxis": traces.categories("Risk class"),
                "yaxis": traces.axis(
                    "Pure premium an hour",
                    tickprefix="$",
                    exponentformat="none",
                    separatethousands=True,
                ),
            },
            height=320,
        ),
        if_empty="Not estimated. Pure premiums need real accidents with amounts.",
    )


def devices(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_DEVICES,
        "the devices with the most miles",
        """
        select
            device_id, trips, rates.miles, accidents, running_relativity, rates.relativity,
            loss_per_mile, is_simulated
        from telematics.device_rates as rates left join telematics.device_premiums using (device_id)
        order by rates.miles desc, device_id
        """,
    )
    return Exhibit(
        "A relativity is a device's accident rate over the fleet's.",
        rows,
        [
            columns.text("device_id", "Device"),
            columns.decimal("running_relativity", "Relativity by the trip so far"),
            columns.decimal("relativity", "The paper's relativity (biased)"),
            columns.significant("loss_per_mile", "Pure premium, dollars a mile"),
            columns.count("trips", "Trips"),
            columns.count("miles", "Miles"),
            columns.count("accidents", "Accidents"),
        ],
        cut=cut,
    )
