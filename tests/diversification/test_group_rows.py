"""A group's own row, and the details of the write-ins, must not count beside what they repeat."""

import pandas as pd
import pytest

from tests.support.models import models_of

CELLS = [("WI", "4"), ("WI", "16"), ("MN", "4")]
MEMBERS = {"10001": [50, 20, 5], "10002": [10, 0, 7]}
WHOLE = [60, 20, 12]


def page(amounts, group_code="176", **labels):
    rows = [
        {"company_code": code, "state": state, "line": line, "direct_premiums_written": amount}
        for code, own in amounts.items()
        for (state, line), amount in zip(CELLS, own, strict=True)
    ]
    return pd.DataFrame(rows).assign(year=2020, group_code=group_code, **labels)


def excluded(models, table):
    rules = models[table].query("rows_excluded > 0")
    return {(row.input, row.rule): row.rows_excluded for row in rules.itertuples()}


@pytest.mark.parametrize(
    "own",
    [
        page({"176": [60.3, 20, 12]}),
        page({"G176": WHOLE}, group_code=None),
        page({"1767": WHOLE}),
        page({"GK1": [90, 20, 12]}, company_name="Acme (SNL P&C Group)"),
    ],
    ids=["the group's code", "no group", "the sum", "the name"],
)
def test_a_groups_own_row_is_left_out_of_every_input(own):
    rows = pd.concat([page(MEMBERS), own])
    companies = rows[["company_code", "year"]].drop_duplicates()
    models = models_of(
        {},
        state_page=rows,
        financials=companies.assign(admitted_assets=[9, 4, 11]),
        net_premiums=companies.assign(line="4", net_premiums_written=[1, 2, 3]),
    )
    assert models["state_lines"].direct_premiums_written.sum() == sum(WHOLE)
    assert models["financials"].admitted_assets.tolist() == [9, 4]
    assert models["net_premiums"].net_premiums_written.tolist() == [1, 2]
    assert excluded(models, "statement_exclusions") == {
        ("state_page", "group_beside_its_members"): 3,
        ("financials", "group_beside_its_members"): 1,
    }


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        (page(MEMBERS, group_code="10001"), []),
        (page({"10001": WHOLE, "10002": WHOLE}), []),
        (page({"176": WHOLE}, company_name="Acme (SNL P&C Group)"), []),
        (
            page({"10001": [6e4, 2e4, 1e4], "10002": [1, 0, 0], "1767": [60_001, 2e4, 1e4]}),
            ["1767"],
        ),
    ],
    ids=["a lead company's code", "twins", "a group alone", "a member that is nearly all"],
)
def test_a_member_is_never_taken_for_its_group(rows, left_out):
    kept = models_of({}, state_page=rows, financials=None)["state_page"]
    assert sorted(set(rows.company_code) - set(kept.company_code)) == left_out


def test_a_group_keeps_its_balance_sheet_where_its_members_have_none():
    sheet = pd.DataFrame({"company_code": ["176"], "year": 2020, "admitted_assets": 11})
    models = models_of({}, state_page=page(MEMBERS | {"176": WHOLE}), financials=sheet)
    assert models["financials"].admitted_assets.tolist() == [11]


def test_the_details_of_the_write_ins_are_counted_out():
    lines = pd.DataFrame({"line": ["4", "34", "3401", "3498", "3499"], "amount": [9, 5, 3, 2, 5]})
    lines = lines.assign(company_code="1", year=2020)
    models = models_of(
        {},
        state_page=lines.assign(state="WI").rename(columns={"amount": "direct_premiums_written"}),
        financials=None,
        net_premiums=lines.rename(columns={"amount": "net_premiums_written"}),
    )
    assert models["net_premiums"].net_premiums_written.tolist() == [5, 9]
    assert excluded(models, "net_premium_exclusions") == {("net_premiums", "write_in_detail"): 3}
    assert excluded(models, "statement_exclusions") == {
        ("state_page", "write_in_detail"): 3,
        ("state_page", "line_in_no_group"): 1,
    }


def test_line_33_is_the_write_ins_where_34_is_the_total():
    rows = [(str(n), *line) for n in (1, 2, 3) for line in (("4", n), ("33", 1), ("34", n + 1))]
    lines = pd.DataFrame(rows, columns=["company_code", "line", "net_premiums_written"])
    models = models_of({}, state_page=None, financials=None, net_premiums=lines.assign(year=2005))
    found = models["net_premiums"].query("company_code == '3'")
    assert dict(zip(found.statement_line, found.net_premiums_written, strict=True)) == {
        "34": 1,
        "4": 3,
    }
