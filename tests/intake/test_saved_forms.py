"""Every input, saved in random dialects, reads back as the values that were saved."""

import csv
import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

from lossmart import LossmartError
from tests.support.files import HEADER, Read
from tests.support.forms import SAMPLES, as_csv, as_workbook, columns_of, read_input

SPELLINGS = {
    "state": {"DC": ["Washington, DC", "dc"], "NM": ["New Mexico"], "WI": ["WISCONSIN"]},
    "statement_line": {
        "4": ["Homeowners MP", "04", "4.0"],
        "17.1": ["Other liability - occurrence"],
        "19.2": ["Private Passenger Auto Liability"],
        "16": ["Workers Comp", "WC"],
    },
    "text": {"mutual": ["Mutual"], "stock": ["STOCK", "Stock Company"]},
}
TIMES = [
    datetime.isoformat,
    lambda t: t.replace(tzinfo=UTC).astimezone(timezone(timedelta(hours=-5))).isoformat(),
    lambda t: f"{t.month}/{t.day}/{t.year} {t.hour % 12}:{t:%M:%S %p}",
    lambda t: f"{t:%d.%m.%Y %H:%M:%S}",
    lambda t: f"{t:%b %d, %Y %H:%M:%S}",
    lambda t: f"{t.replace(tzinfo=UTC).timestamp() * 1000:.0f}",
    lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(days=1):.5f}",
]
FOOTNOTES = ["Source: NAIC, 2024", "* Preliminary", "(1) Net of reinsurance", "Confidential"]


def written(value, kind, rng, mark, time_form):
    if value is None:
        return rng.choice(["", "NA", "XXX", " "])
    if kind == "time":
        return time_form(value)
    if kind == "year":
        return rng.choice(["{}", "{}" + mark + "0", "{} Y"]).format(value)
    if not isinstance(value, float):
        return rng.choice([str(value), *SPELLINGS.get(kind, {}).get(value, [])])
    text = rng.choice(["{:.2f}", "{:,.2f}", "{:.9e}"]).format(abs(value))
    text = text if mark == "." else text.translate(str.maketrans(".,", ",."))
    text = rng.choice(["", "$" * (kind == "money")]) + text
    return rng.choice(["-{}", "({})"]).format(text) if value < 0 else text


def random_values(name, rng):
    return [
        tuple(
            round(rng.uniform(-1, 1) * 10 ** rng.randrange(8), 2) if type(cell) is float else cell
            for cell in row
        )
        for row in SAMPLES[name]
    ]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", SAMPLES)
def test_a_random_table_in_a_random_dialect_reads_back(tmp_path, name, seed):
    rng = random.Random(f"{name} {seed}")
    expected, columns = random_values(name, rng) if seed else SAMPLES[name], columns_of(name)
    mark, time_form, is_workbook = rng.choice(".,"), TIMES[seed % len(TIMES)], seed % 4 == 3
    spell = rng.choice([str, str.upper, lambda text: f" {text.replace('_', ' ').title()} "])
    rows = [
        [
            value
            if is_workbook and rng.random() < 0.7
            else written(value, column.kind, rng, mark, time_form)
            for value, column in zip(row, columns, strict=True)
        ]
        for row in expected
    ]
    repeats = rng.randrange(2)
    order, margin = rng.sample(range(len(columns)), len(columns)), [""] * rng.randrange(3)
    header, *body = (
        margin + [row[i] for i in order]
        for row in ([spell(column.name) for column in columns], *rows, *rows[:repeats])
    )
    title = [["Annual statement data"], []][: rng.randrange(3)]
    notes = [[], *([note] for note in rng.sample(FOOTNOTES, rng.randrange(3)))]
    table = [*title, header, body[0], *[[]] * rng.randrange(2), *body[1:], *notes]
    if is_workbook:
        content = as_workbook(Cover=[["Prepared for the board"]], Data=table)
    else:
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        text = as_csv(table, rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"]), quoting)
        content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    found = read_input(tmp_path, name, content, ending="xlsx" if is_workbook else "csv")
    assert found.rejections == []
    assert found.faults == []
    assert found.kept(*(column.name for column in columns)) == expected
    (counts,) = found.counts.values()
    assert (counts.read, counts.duplicate) == (len(expected) + repeats, repeats)


@pytest.mark.parametrize("seed", range(10))
def test_every_row_of_a_damaged_table_is_kept_duplicate_or_rejected(tmp_path, seed):
    rng = random.Random(seed)
    forms = {
        "kept": ["{},Auto,2000,2000,1,1,1"],
        "duplicate": ["first,Auto,2000,2000,1,1,1"],
        "rejected": ["{},Auto,2000,2000,1x,1,1", "{},Auto,20", ",Auto,2000,2000,1,1,1", HEADER],
    }
    statuses = [*rng.choices(list(forms), k=40), "kept"]
    lines = [rng.choice(forms[status]).format(i) for i, status in enumerate(statuses)]
    text = "\n".join([HEADER, *forms["duplicate"], *lines, *FOOTNOTES[:seed]])
    rows = read_input(tmp_path, "schedule_p", text).rows
    assert [row["status"] for row in rows] == ["kept", *statuses]


ROW = "1,Auto,2000,2000,1,2,3"


@pytest.mark.parametrize(
    "last", ["2,Auto,20", "2,Auto,2000,2000,x,2,3", "Acme Mutual Co,Auto,2000,,1,2,3"]
)
def test_a_damaged_last_row_is_no_footnote(tmp_path, last):
    assert len(read_input(tmp_path, "schedule_p", f"{HEADER}\n{ROW}\n{last}").rejections) == 1


@pytest.mark.parametrize("last", ["Dist of Colombia,1989", "Nwe York,never", "Nwe York,"])
def test_a_misspelt_last_state_is_no_footnote(tmp_path, last):
    found = read_input(tmp_path, "law_adoptions", f"state,adoption_year\nGA,1989\n{last}")
    assert len(found.rejections) == 1


def test_a_unit_in_a_footnote_is_not_passed_over(tmp_path):
    with pytest.raises(LossmartError, match="a footnote speaks of thousands"):
        read_input(tmp_path, "schedule_p", f"{HEADER}\n{ROW}\nNote: amounts in $000")


def test_a_row_of_units_belongs_to_the_header(tmp_path):
    found = read_input(tmp_path, "schedule_p", f"{HEADER}\n,,,,($000),$000s,USD\n{ROW}")
    assert [row[-3:] for row in found.kept()] == [(1000, 2000, 3)]
    assert len(found.rows) == 1


def test_totals_without_a_key_do_not_stop_a_build(tmp_path):
    text = f"{HEADER}\n{ROW}\nTotal,,,,1,2,3\n2{ROW}\nGrand total,,,,2,4,(1000)"
    found = read_input(tmp_path, "schedule_p", text)
    assert (found.kept("insurer_id"), found.faults) == (["1", "21"], [])
    assert [message.rpartition('" ')[2] for message in found.rejections] == [
        "is in a row of totals."
    ]


def test_more_ways_to_write_a_value(tmp_path):
    rows = [['="007"', "A", "FY2000", "2,001", "500-", "$ -", "USD 1'234.5"]]
    found = read_input(tmp_path, "schedule_p", as_csv([HEADER.split(","), *rows]))
    assert found.kept() == [("007", "A", 2000, 2001, -500, 0, 1234.5)]
    text = "policy_id,year,claim_count,base_frequency\n1,2000,0,6.5%\n2,2000,0,NM"
    assert read_input(tmp_path, "policy_years", text).kept("base_frequency") == [0.065, None]


def test_a_users_aliases_come_before_the_known_names(tmp_path):
    config = """
aliases:
  states: {Calif.: CA}
  lines: {"HO-3'; {{ x }}": Homeowners, Fire: 2.1}
inputs: {state_page: {columns: {direct_losses_incurred: {aliases: {"-": 0}}}}}
"""
    text = (
        "company_code,year,state,line,direct_premiums_written,direct_losses_incurred\n"
        "1,2014,CALIF.,ho-3'; {{ x }},5,-\n1,2014,WI,fire,5,1"
    )
    found = read_input(tmp_path, "state_page", text, config)
    assert found.kept("state", "line", "direct_losses_incurred") == [
        ("CA", "4", 0),
        ("WI", "2.1", 1),
    ]


def test_files_that_share_a_key_still_may_not_disagree(tmp_path):
    files = {f"schedule_p/{n}.csv": f"{HEADER}\n1,Auto,2000,2000,1,2,{n}" for n in ("3", "")}
    files["schedule_p/blank.csv"] = files.pop("schedule_p/.csv")
    (fault,) = Read(tmp_path, files).faults
    assert "earned_premium is 3 in the first and missing in the second" in fault


def test_a_remark_in_an_optional_columns_header_does_not_hide_it(tmp_path):
    text = "policy_id,year,claim_count,Exposure ({})\n1,2014,0,0.25"
    assert read_input(tmp_path, "policy_years", text.format("years")).kept("exposure") == [0.25]
    with pytest.raises(LossmartError, match=r'is "Exposure \(days\)" exposure'):
        read_input(tmp_path, "policy_years", text.format("days"))


@pytest.mark.parametrize("remark", ["($ in billions)", "000 omitted", "$ Mil.", "(in MM)", "In K$"])
def test_more_ways_to_hint_at_a_unit(tmp_path, remark):
    with pytest.raises(LossmartError, match="money_unit"):
        read_input(tmp_path, "schedule_p", f"{remark}\n{HEADER}\n{ROW}")


def test_a_unit_alone_in_a_header_or_a_sheets_name_is_a_hint(tmp_path):
    with pytest.raises(LossmartError, match="speaks of thousands"):
        read_input(tmp_path / "a", "schedule_p", f"{HEADER},($000)\n{ROW},")
    book = as_workbook(**{"Losses ($000)": [HEADER.split(","), ROW.split(",")]})
    with pytest.raises(LossmartError, match="sheet's name speaks of thousands"):
        read_input(tmp_path / "b", "schedule_p", book, ending="xlsx")
