"""Settle whether a loss run's rows are transactions or snapshots, without guessing."""

import re
from collections.abc import Mapping
from dataclasses import replace

from lossmart.catalog.columns import Basis, squashed
from lossmart.catalog.inputs.claims import SNAPSHOT_DATES, TRANSACTION_DATES
from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.layout import FileLayout
from lossmart.intake.review import Review

AMOUNTS = ("paid_loss", "case_reserve", "incurred_loss")

_WORDS: dict[Basis, re.Pattern[str]] = {
    "incremental": re.compile("increment|change|movement|transaction"),
    "cumulative": re.compile("cumul|todate|balance|^itd|itd$"),
}
_OTHER: dict[Basis, Basis] = {"incremental": "cumulative", "cumulative": "incremental"}
_MEANINGS = {"incremental": "changes", "cumulative": "totals to date"}
_HISTORY = "partition by insurer_id, claim_id, line order by valuation_date, rowid"
# The shape of the amounts shows in this many claims, and sorting them all would be slow.
_SAMPLED_CLAIMS = 2000
_FEWEST_STEPS = 20


def settle_basis(review: Review, config: InputConfig) -> Basis | None:
    """Give every file's layout the input's one basis, or add a fault that asks for it."""
    bases = {layout.file: config.basis or _basis_in_headers(layout) for layout in review.layouts}
    if len(set(bases.values()) - {None}) > 1:
        files = {basis: file for file, basis in bases.items()}
        review.faults.append(
            f"{files['incremental']} holds transactions, and {files['cumulative']} holds "
            "snapshots. Give a loss run in one form, or its money would count twice."
        )
        return None
    unclear = [file for file, basis in bases.items() if basis is None]
    if unclear and (any(bases.values()) or not _is_one_snapshot(review)):
        review.faults.append(
            f"{unclear[0]}: is a row one transaction, or a claim's totals at a date? In "
            f'{CONFIG_FILE}, under inputs.claims, write "basis: incremental" for transactions, '
            'or "basis: cumulative" for totals.'
        )
        return None
    basis = next(iter(bases.values())) or "cumulative"
    review.layouts = [replace(layout, basis=basis) for layout in review.layouts]
    return basis


def settle_amounts(review: Review, config: InputConfig, basis: Basis) -> None:
    """Bring each amount to the input's basis, and question any that looks like the other."""
    looks_otherwise = _shapes(review, basis)
    for name in filter(review.gives, AMOUNTS):
        if stated := config.column(name).basis:
            if stated != basis:
                _convert(review, name, basis)
            continue
        layout = next(layout for layout in review.layouts if layout.gives(name))
        other = _OTHER[basis]
        is_named_otherwise = any(_WORDS[other].search(_header(one, name)) for one in review.layouts)
        if not (is_named_otherwise or looks_otherwise[name]):
            continue
        question = (
            f"{name} looks like {_MEANINGS[other]}, and not like {_MEANINGS[basis]}. Under "
            f'inputs.claims.columns in {CONFIG_FILE}, write "{name}: {{basis: {other}}}" if it '
            f'is, or "{name}: {{basis: {basis}}}" if not.'
        )
        if config.basis and not is_named_otherwise:
            review.note(layout.file, f"Its {question}")
        else:
            review.faults.append(f"{layout.file}: {question}")


def _header(layout: FileLayout, name: str) -> str:
    positions = [s.position for s in layout.sources if s.column_name == name]
    return "".join(squashed(layout.headers[p]) for p in positions if p is not None)


def _basis_in_headers(layout: FileLayout) -> Basis | None:
    date = _header(layout, "valuation_date")
    if date in map(squashed, TRANSACTION_DATES):
        return "incremental"
    if date in map(squashed, SNAPSHOT_DATES):
        return "cumulative"
    named = [basis for basis, words in _WORDS.items() if words.search(_header(layout, "paid_loss"))]
    return named[0] if len(named) == 1 else None


def _is_one_snapshot(review: Review) -> bool:
    """With one date and one row a claim, both readings give the same money."""
    ((is_one,),) = review.session.sql(f"""
        select count(distinct valuation_date) <= 1
            and count(*) = count(distinct (insurer_id, claim_id, line))
        from {review.table} where status = 'kept'
    """).fetchall()
    return bool(is_one)


def _shapes(review: Review, basis: Basis) -> Mapping[str, bool]:
    """Tell, for each amount, whether it moves as it would under the other basis."""
    if basis == "cumulative":
        paid = f"count(paid_step) >= {_FEWEST_STEPS} and avg((paid_step < 0)::integer) > 1 / 4"
        reserve = "avg((case_reserve < 0)::integer) > 1 / 10 and count_if(case_reserve < 0) > 1"
        incurred = "false"
    else:
        paid = (
            f"count(paid_step) >= {_FEWEST_STEPS} and avg((paid_step < 0)::integer) < 1 / 50 "
            "and avg((paid_step > 0)::integer) > 1 / 4"
        )
        # Reserves come down as claims are paid, so some of their changes are negative.
        reserve = "min(case_reserve) >= 0 and min(reserve_step) < 0"
        incurred = """min(incurred_loss) >= 0 and bool_and(incurred_loss >= paid_so_far - 0.01)
            filter (paid_so_far > coalesce(paid_loss, 0) + 0.01)"""
    ((*shapes,),) = review.session.sql(f"""
        with sampled as (select claim_id from {review.table} limit {_SAMPLED_CLAIMS}),
        steps as (
            select
                {", ".join(AMOUNTS)},
                paid_loss - lag(paid_loss ignore nulls) over history as paid_step,
                case_reserve - lag(case_reserve ignore nulls) over history as reserve_step,
                sum(paid_loss) over history as paid_so_far
            from {review.table} where status = 'kept' and claim_id in (from sampled)
            window history as ({_HISTORY})
        )
        select {paid}, {reserve}, {incurred} from steps
    """).fetchall()
    return dict(zip(AMOUNTS, map(bool, shapes), strict=True))


def _convert(review: Review, name: str, basis: Basis) -> None:
    value = f"sum({name}) over history"
    if basis == "incremental":
        value = f"{name} - coalesce(lag({name} ignore nulls) over history, 0)"
    review.session.execute(f"""
        update {review.table} as own set {name} = converted.value
        from (
            select rowid as place, {value} as value from {review.table} where status = 'kept'
            window history as ({_HISTORY})
        ) as converted
        where own.rowid = converted.place
    """)
