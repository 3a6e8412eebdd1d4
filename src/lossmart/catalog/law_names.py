"""The law study's outcomes, regressions and terms, in words."""

#: Other ways to measure an outcome, which the finding leaves to the charts.
VARIANTS = {
    "leverage_risk_total": "leverage risk on total assets",
    "asset_risk_with_mortgages": "asset risk with mortgages",
}

SAMPLES = {"all": "All companies", "stock": "Stock companies", "mutual": "Mutuals"}

SPECIFICATIONS = {
    "by_form": "By form",
    "baseline": "Baseline",
    "timing": "Timing",
    "timing_by_form": "Timing by form",
    "pre_trends": "Earlier trends",
    "pre_trends_early": "Earlier trends, early adopters",
    "cash_channel": "Timing, with cash held fixed",
    "long_tail": "Timing by form, with long-tail share",
    "company_effects": "With company effects",
    "pooled": "Pooled, with no state or year effects",
}
_BY_FORM = ("by_form", "timing_by_form", "long_tail")

CONTROLS = {
    "log_assets": "Log of assets",
    "log_age": "Log of age",
    "hhi_state": "Concentration by state",
    "hhi_line": "Concentration by line",
    "cash_ratio": "Cash ratio",
    "long_tail_share": "Long-tail share",
    "is_mutual": "Mutual form",
    "is_affiliated": "Group membership",
}

_TIMES = {
    "law_minus_2": "Two years before",
    "law_minus_1": "The year before",
    "law": "Under the law",
    "law_0": "Year of adoption",
    "law_1": "The year after",
    "law_2_plus": "From two years after",
}
_FORMS = {"": "stock", "_mutual_total": "mutuals", "_x_mutual": "mutuals less stock"}

#: Each term's time and form of company, in the order shown.
TERMS = {
    time + ending: (when, form) for time, when in _TIMES.items() for ending, form in _FORMS.items()
}


def term_name(term: str, specification: str) -> str:
    """Name a regression's term, with the form of company if the regression tells them apart."""
    when, form = TERMS[term]
    return f"{when}: {form}" if specification in _BY_FORM else when


def outcome_name(outcome: str) -> str:
    """Name an outcome. A user's own outcome keeps its column's name."""
    if outcome.startswith("outcome_"):
        return outcome
    return VARIANTS.get(outcome, outcome.replace("_", " "))


def outcome_order(outcome: str) -> tuple[bool, bool, str]:
    """Sort a user's own outcomes first, and the variants last."""
    return not outcome.startswith("outcome_"), outcome in VARIANTS, outcome
