"""The report's outline: each section's findings and exhibits, in the order shown."""

from lossmart.catalog.analyses import ANALYSES, inputs_of
from lossmart.report.html.outline import Outline, Part
from lossmart.report.html.sections import (
    book_exhibits,
    discount_exhibits,
    discount_findings,
    diversification_findings,
    driving_exhibits,
    law_exhibits,
    law_findings,
    market_exhibits,
    pricing_exhibits,
    quality,
    reserve_exhibits,
    reserve_findings,
    telematics_findings,
)

_RESERVES = Part(
    ANALYSES["reserves"].inputs,
    [reserve_findings.bias],
    {
        "Beta by regression, beside hindsight": reserve_exhibits.betas,
        "The industry and each line": reserve_exhibits.lines,
        "Booked reserves against the chain ladder": reserve_exhibits.chain_ladder,
        "The variance curve": reserve_exhibits.variance_curve,
    },
)

_TELEMATICS = Part(
    ANALYSES["telematics"].inputs,
    [telematics_findings.rates, telematics_findings.premiums],
    {
        "How many hidden states?": driving_exhibits.selection,
        "What each state is like": driving_exhibits.profiles,
        "Where each state leads": driving_exhibits.transitions,
        "One trip, coloured by state": driving_exhibits.trip,
        "Accident rates by class": pricing_exhibits.class_rates,
        "The paper's five models": pricing_exhibits.model_comparison,
        "Classes by the trip so far, against a flat rate": pricing_exhibits.running_comparison,
        "Lift on held-out devices": pricing_exhibits.lift,
        "Pure premiums by risk class": pricing_exhibits.class_premiums,
        "Devices": pricing_exhibits.devices,
    },
)

_MARKET = Part(
    ["state_page"],
    [diversification_findings.market, diversification_findings.returns],
    {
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
    },
)

_SCHEDULE_P_LINES = Part(
    ["schedule_p"],
    [diversification_findings.schedule_p],
    {"The ratio across Schedule P lines": market_exhibits.schedule_p_ratios},
)

_LAW = Part(
    ANALYSES["law"].inputs,
    [law_findings.effects],
    {
        "When states adopted the law": law_exhibits.adoptions,
        "The event study, by form of company": law_exhibits.event_study,
        "Average effects": law_exhibits.average_effects,
        "Regression coefficients, with three kinds of interval": law_exhibits.coefficients,
        "The paper's hypotheses": law_exhibits.hypotheses,
    },
)

_POLICIES = Part(
    ["policy_years"],
    [discount_findings.courses, discount_findings.claims_model],
    {
        "Effectiveness by year since the course": discount_exhibits.duration,
        "Discounts by claim history": discount_exhibits.discounts_by_history,
        "Risk factors by claim history": discount_exhibits.risk_by_history,
        "The claims model's forecast, held out": discount_exhibits.backtest,
    },
)

_SCENARIOS = Part(
    ["course_scenarios"],
    [discount_findings.overall_discount],
    {"The insurer's gain at each overall discount": discount_exhibits.gain_curve},
)

_AUDIT = Part(
    inputs_of(list(ANALYSES)),
    [quality.reading],
    {
        "Inputs": quality.inputs,
        "Rejected rows": quality.rejected_rows,
        "How each sample was narrowed": quality.funnels,
        "What was skipped": quality.skipped,
    },
)

ANALYSIS_OUTLINES = (
    Outline(
        "reserves",
        "Reserves",
        "Do insurers book more or less than their claims go on to cost?",
        [_RESERVES],
        "Bierens and Bradford (2005)",
    ),
    Outline(
        "telematics",
        "Telematics",
        "Does the way a vehicle is driven predict its accidents?",
        [_TELEMATICS],
        "Jiang (2022), chapters 2 and 3",
    ),
    Outline(
        "diversification",
        "Diversification",
        "How much risk does an insurer shed by spreading its premium?",
        [_MARKET, _SCHEDULE_P_LINES],
        "Wunder (2019)",
    ),
    Outline(
        "law",
        "Law",
        "What did a state law do to insurers' risk-taking?",
        [_LAW],
        "Jiang (2022), chapter 1",
    ),
    Outline(
        "discounts",
        "Discounts",
        "What does a safety course save, and what do a policy's own claims say of its next year?",
        [_POLICIES, _SCENARIOS],
        "by Huang, Vadiveloo, Valdez and Lapidus",
    ),
)

QUALITY = Outline("quality", "Data quality", "What was read, and what was left out?", [_AUDIT])
