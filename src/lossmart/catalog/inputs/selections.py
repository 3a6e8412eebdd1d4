"""An actuary's own choices, which stand over the computed ones in the reserve estimates."""

from lossmart.catalog.columns import Column, Input, squashed
from lossmart.catalog.inputs.schedule_p import CAS_LINES

_SELECTIONS = {
    "factor": "factor",
    "ldf": "factor",
    "tail": "tail",
    "tailfactor": "tail",
    "excludelink": "exclude_link",
    "excludedlink": "exclude_link",
    "exclude": "exclude_link",
    "lossratio": "loss_ratio",
    "expectedlossratio": "loss_ratio",
    "elr": "loss_ratio",
    "method": "method",
}
_LINES = CAS_LINES | {squashed(name): name for name in CAS_LINES.values()}

# A header that is passed over would widen a choice to all, so these follow those of triangles.
_INSURER_HEADERS = (
    *("insurer", "insurer_code", "company", "company_id", "company_code", "entity", "entity_id"),
    *("grcode", "naic", "naic_code"),
)
_LINE_HEADERS = (
    *("lob", "line_of_business", "line_name", "business_line", "segment", "class"),
    *("reserving_class", "class_of_business", "coverage", "product"),
)
_ORIGIN_HEADERS = (
    "origin_date",
    *(
        f"{event}_{period}"
        for event in ("origin", "accident", "loss", "policy", "underwriting", "uw", "report")
        for period in ("year", "half", "quarter", "month", "period")
    ),
    *("ay", "aq", "py", "uy", "uwy", "yoa", "year", "quarter", "period"),
)
_AGE_HEADERS = ("age", "development_age", "maturity")

# A blank means "all", so no cell is dispensable. The model `given_selections` checks the rows.
SELECTIONS = Input(
    "selections",
    (
        Column("selection", "choice", "key", _SELECTIONS),
        Column("insurer_id", "identifier", "measure", is_optional=True, aliases=_INSURER_HEADERS),
        Column("line", "text", "measure", _LINES, is_optional=True, aliases=_LINE_HEADERS),
        Column("measure", "text", "measure", is_optional=True),
        Column("origin", "text", "measure", is_optional=True, aliases=_ORIGIN_HEADERS),
        Column("age_months", "number", "measure", is_optional=True, aliases=_AGE_HEADERS),
        Column("value", "number", "measure", is_optional=True),
        Column("method", "text", "measure", is_optional=True),
    ),
    keys_may_repeat=True,
    description="An actuary's own factors, tails, loss ratios and methods. One row a choice.",
    # The demo has none, so nothing synthetic enters its reserves.
    demo_origin="public",
)
