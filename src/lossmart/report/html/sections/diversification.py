"""The diversification section of the report."""

from functools import partial

from lossmart.report.html.content import Outline
from lossmart.report.html.sections import book_exhibits, forecast_exhibits, market_exhibits

OUTLINE = Outline(
    question="How much risk does an insurer shed by spreading its premium?",
    paper="Wunder (2019)",
    exhibits={
        "insurer_diversification": {
            "The largest insurers' ratios": book_exhibits.intervals,
            "What foretells a stray loss ratio": partial(forecast_exhibits.predictors, ""),
            "The ratio against the Herfindahl index": market_exhibits.ratio_against_herfindahl,
            "Correlations between lines": market_exhibits.correlation_map,
            "Correlations over time": market_exhibits.correlations_over_time,
            "Loss ratios by line": market_exhibits.loss_ratios_by_line,
            "Loss ratios by state": market_exhibits.loss_ratios_by_state,
            "Risk by line": market_exhibits.risk_by_line,
            "Risk by state": market_exhibits.risk_by_state,
            "Insurers": book_exhibits.insurers,
            "Where an insurer's premium and risk lie": book_exhibits.concentration,
            "The pairs that add most to an insurer's risk": book_exhibits.top_pairs,
            "Where an insurer could expand": book_exhibits.expansions,
            "An insurer's best mix and tail": book_exhibits.mix_and_tail,
            "How often the tail was passed": partial(forecast_exhibits.exceedances, ""),
        },
        "schedule_p_diversification": {
            "The ratio across Schedule P lines": market_exhibits.schedule_p_ratios,
            "What foretells a stray on Schedule P": partial(
                forecast_exhibits.predictors, "schedule_p_"
            ),
            "How often the tail was passed on Schedule P": partial(
                forecast_exhibits.exceedances, "schedule_p_"
            ),
        },
    },
)
