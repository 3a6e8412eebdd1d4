"""A page for each policy: its price, what makes it up, and its claims."""

from collections.abc import Iterator, Sequence

from lossmart.report.findings.policy_premiums import change_in_percent
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure, Listing, Part, ProfileOutline
from lossmart.report.reader import Reader
from lossmart.report.wording import money, three_digits

_MAX_POLICIES = 10_000


def _listing(reader: Reader) -> Listing:
    rows, cut = reader.first_rows(
        _MAX_POLICIES,
        "the policies that were scored, then those in force with the most expected claims",
        """
        select policy_id from (
            select policy_id, expected_claims, is_current::integer as rank
            from discounts.policy_premiums
            union all select policy_id, expected_claims, 2 from discounts.scored_policies
        ) group by policy_id order by max(rank) desc, max(expected_claims) desc, policy_id
        """,
    )
    return Listing({row.policy_id: row.policy_id for row in rows}, cut)


def _prices(reader: Reader, keys: Sequence[str]) -> Iterator[tuple[str, str]]:
    for row in reader.rows(
        "from discounts.policy_premiums where policy_id in ? and expected_claims is not null", keys
    ):
        text = f"In {row.year}, it is expected to have {three_digits(row.expected_claims)} claims"
        if row.pure_premium is not None:
            text += f", which cost {money(row.pure_premium)}"
        if row.indicated_premium is not None:
            text += f". Its indicated premium is {money(row.indicated_premium)}"
        if not row.is_current:
            text += ". It was not in force in the last year"
        elif row.rate_change is not None:
            text += f", a change of {change_in_percent(row.rate_change)}"
        yield row.policy_id, f"{text}."


def _make_up(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        select
            policy_id as key, round(manual_frequency, 4) as rated,
            round(frequency_modifier, 2) as modifier, round(credibility, 2) as credibility,
            round(expected_severity) as severity, unseen_ratings
        from discounts.policy_premiums where key in ? order by key
        """,
        keys,
    )
    return Exhibit(
        "Its ratings give a claim rate, and its own claims multiply that. Credibility is the "
        "weight that its own record gets.",
        rows,
        [
            columns.decimal("rated", "Claims a year, by its ratings", 4),
            columns.decimal("modifier", "Multiple for its own claims"),
            columns.percent("credibility", "Credibility", 0),
            columns.dollars("severity", "Cost of a claim"),
            columns.text("unseen_ratings", "Ratings that the fit never saw"),
        ],
    )


def _history(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        select
            policy_id as key, year as policy_year, round(exposure, 2) as exposure, claim_count,
            round(incurred_loss) as losses
        from core.policy_years where key in ? order by key, year
        """,
        keys,
    )
    return Exhibit(
        "The record that its price rests on.",
        rows,
        [
            columns.ordinal("policy_year", "Year"),
            columns.decimal("exposure", "Exposure"),
            columns.count("claim_count", "Claims"),
            columns.dollars("losses", "Losses"),
        ],
        Figure(
            [traces.line("policy_year", "claim_count")],
            {
                "xaxis": traces.whole_numbers(),
                "yaxis": traces.whole_numbers("Claims", rangemode="tozero"),
            },
            height=240,
        ),
    )


def _scored_terms(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        select
            policy_id as key, effective_date::varchar as effective, line, pure_premium,
            indicated_premium, written_premium
        from discounts.scored_policies where key in ? order by key, effective_date, line
        """,
        keys,
    )
    return Exhibit(
        "The terms that the last run of lossmart score priced from the stored plan.",
        rows,
        [
            columns.text("effective", "Effective"),
            columns.text("line", "Line"),
            columns.dollars("pure_premium", "Expected losses"),
            columns.dollars("indicated_premium", "Indicated premium"),
            columns.dollars("written_premium", "Written premium"),
        ],
    )


_EXHIBITS = {
    "What makes up its price": _make_up,
    "Its claims": _history,
    "Its scored terms": _scored_terms,
}
OUTLINE = ProfileOutline(
    "policy", _listing, [Part("discounts", "policy_premiums", _prices, _EXHIBITS)]
)
