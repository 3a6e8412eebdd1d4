"""A loss run, as transactions or as snapshots."""

from lossmart.catalog.columns import Column, Input

#: Headers of the valuation date that say what a row is.
TRANSACTION_DATES = (
    *("transaction_date", "trans_date", "txn_date", "movement_date"),
    *("payment_date", "paid_date", "date_paid", "check_date"),
)
SNAPSHOT_DATES = ("snapshot_date", "evaluation_date", "eval_date", "as_of_date", "as_of", "as_at")

LINE_HEADERS = ("lob", "line_of_business")
POLICY_HEADERS = ("policy_number", "policy_no", "policy_num", "policy")
#: Systems write the last day of the calendar for a date that has not come.
NO_DATE = ("-", "9999-12-31", "9999-12-31 00:00:00", "12/31/9999", "31/12/9999", "0000-00-00")

_OPEN = ("open", "o", "opened", "reopen", "reopened", "r", "ro", "pending", "active")
_CLOSED = (
    *("closed", "c", "close", "reclosed", "settled", "final", "denied", "withdrawn"),
    *("cwp", "cwop", "cnp", "closedwithpayment", "closedwithoutpayment", "closednopayment"),
)
_STATUSES = dict.fromkeys(_OPEN, "open") | dict.fromkeys(_CLOSED, "closed")

_CLAIM_HEADERS = ("claim_number", "claim_no", "claim_num", "claim_ref", "claim")
_ACCIDENT_HEADERS = ("loss_date", "date_of_loss", "dol", "occurrence_date", "date_of_accident")
_PAID_HEADERS = (
    *("paid", "paid_losses", "loss_paid", "total_paid", "paid_to_date", "cumulative_paid"),
    *("incremental_paid", "paid_amount", "amount_paid", "payment", "payment_amount"),
)
_RESERVE_HEADERS = (
    *("case_reserves", "outstanding", "os", "reserve", "reserves", "outstanding_reserve"),
    *("total_reserve", "total_outstanding", "reserve_change", "reserve_balance"),
)
_INCURRED_HEADERS = ("incurred", "incurred_losses", "total_incurred", "incurred_change")


def _label(name: str, *aliases: str) -> Column:
    return Column(name, "identifier", "measure", is_optional=True, aliases=aliases)


def _date(name: str, *aliases: str) -> Column:
    return Column(
        name,
        "date",
        "measure",
        is_optional=True,
        blanks=NO_DATE,
        aliases=aliases,
        is_dispensable=True,
    )


def _amount(name: str, aliases: tuple[str, ...]) -> Column:
    return Column(
        name, "money", "measure", is_optional=True, blanks=("-",), aliases=aliases, has_basis=True
    )


CLAIMS = Input(
    "claims",
    (
        Column("claim_id", "identifier", "key", aliases=_CLAIM_HEADERS),
        Column("accident_date", "date", "key", aliases=_ACCIDENT_HEADERS),
        Column("valuation_date", "date", "key", aliases=(*SNAPSHOT_DATES, *TRANSACTION_DATES)),
        _amount("paid_loss", _PAID_HEADERS),
        _amount("case_reserve", _RESERVE_HEADERS),
        _amount("incurred_loss", _INCURRED_HEADERS),
        Column("line", "text", "measure", is_optional=True, aliases=LINE_HEADERS),
        _label("policy_id", *POLICY_HEADERS),
        _label("insurer_id"),
        _label("transaction_id", "transaction_number", "transaction_no", "txn_id"),
        _date("report_date", "reported_date", "date_reported", "notification_date"),
        _date("close_date", "closed_date", "date_closed"),
        # Every input's table has a `status` of its own, which says what became of the row.
        Column("claim_status", "text", "measure", _STATUSES, is_optional=True, aliases=("status",)),
    ),
    keys_may_repeat=True,
    rows_may_repeat=True,
    description="A loss run. One row a transaction, or one a claim and valuation.",
    core_tables=("claims", "triangles", "unmatched_claims", "policy_years"),
    exclusions_model="claim_exclusions",
)
