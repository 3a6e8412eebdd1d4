"""A user's own limits and assumptions for the best mix of business."""

from lossmart.catalog.columns import Column, Input, squashed

_LIMITS = (
    *("max_change", "min_share", "max_share", "entry_share", "min_margin"),
    *("expected_loss_ratio", "expense_ratio"),
)
# A header that is passed over would widen a limit to all.
_INSURER_HEADERS = (
    *("insurer", "insurer_code", "company", "company_id", "company_code", "group", "group_code"),
    *("entity", "entity_id", "grcode", "naic", "naic_code"),
)
_STATE_HEADERS = ("state_code", "state_name", "st", "jurisdiction")
_LINE_HEADERS = ("lob", "line_of_business", "line_name", "business_line", "segment", "product")

# A blank means "all", so no cell is dispensable. The model `given_mix_limits` checks the rows.
MIX_LIMITS = Input(
    "mix_limits",
    (
        Column(
            "limit_type", "choice", "key", {squashed(n): n for n in _LIMITS}, aliases=("limit",)
        ),
        Column("insurer_id", "identifier", "measure", is_optional=True, aliases=_INSURER_HEADERS),
        Column("state", "state", "measure", is_optional=True, aliases=_STATE_HEADERS),
        Column("line", "text", "measure", is_optional=True, aliases=_LINE_HEADERS),
        Column("value", "number", "measure"),
    ),
    keys_may_repeat=True,
    description="Limits and assumptions for the best mix of business. One row a limit.",
    # The demo has none, so nothing synthetic enters its Schedule P mixes.
    demo_origin="public",
)
