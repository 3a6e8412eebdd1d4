"""Awkward values in each format, read back by libraries that did not write them."""

import csv
import re
from datetime import date, datetime

import openpyxl
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from lossmart.export import worksheets

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "\n=1", "'=1"]
TEXTS = [*FORMULAS, "007", "'a", ' <b>&amp; "é😀",\r\n ', "\x01_x0041_x0042_\ufffe", "#N/A"]
STORE_TEXTS = 'create table reserves.t as select unnest(?) as "=name", -1.5::double as amount'
NUMBERS = """
    create table reserves.t as from (values
        (0.1::double + 0.2::double, -999999999999999, true, date '2024-02-29',
            timestamp '2024-02-29 13:14:15.5', ''),
        (-1e-300, 9007199254740993, null, date '1900-02-28', timestamp '0001-01-01 00:00:00', null)
    ) as rows (fraction, whole, flag, day, moment, text)
"""


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_csv_marks_formulas_with_an_apostrophe_that_can_be_taken_off(export, out):
    export("csv", STORE_TEXTS, TEXTS)
    header, *rows = read_csv(out / "reserves.t.csv")
    assert header == ["'=name", "amount"]
    assert rows == [[f"'{text}" if text in FORMULAS else text, "-1.5"] for text in TEXTS]
    assert [re.sub(r"^'('*[=+\-@\t\r\n])", r"\1", text) for text, _ in rows] == TEXTS


def test_csv_keeps_every_digit_and_tells_null_from_empty_text(export, out):
    export("csv", NUMBERS)
    assert (out / "reserves.t.csv").read_bytes().decode().split("\n")[1:] == [
        '0.30000000000000004,-999999999999999,true,2024-02-29,2024-02-29 13:14:15.5,""',
        "-1e-300,9007199254740993,,1900-02-28,0001-01-01 00:00:00,",
        "",
    ]


def test_csv_keeps_a_row_of_one_null_and_the_header_of_no_rows(export, out):
    export("csv", "create table core.a as values (null), (1); create table core.b (x int)")
    assert (out / "core.a.csv").read_text("utf-8") == "col0\n\n1\n"
    assert (out / "core.b.csv").read_text("utf-8") == "x\n"


def test_parquet_is_untouched_and_carries_its_origin(export, out):
    export("parquet", STORE_TEXTS, TEXTS)
    assert pq.read_table(out / "reserves.t.parquet")["=name"].to_pylist() == TEXTS
    assert pq.read_metadata(out / "reserves.t.parquet").metadata[b"origin"] == b"public"


def test_a_workbook_holds_text_as_text(export, out):
    export("xlsx", STORE_TEXTS, TEXTS)
    sheet = openpyxl.load_workbook(out / "reserves.xlsx")["t"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert all(cell.quotePrefix for cell in sheet["A"][1:])
    # Unlike openpyxl, calamine undoes the escapes of control characters.
    rows = CalamineWorkbook.from_path(out / "reserves.xlsx").get_sheet_by_name("t").to_python()
    assert rows == [["=name", "amount"], *([text, -1.5] for text in TEXTS)]


def test_a_workbook_holds_numbers_and_dates_or_else_their_exact_text(export, out):
    export("xlsx", NUMBERS)
    workbook = openpyxl.load_workbook(out / "reserves.xlsx", read_only=True)
    _, first, second = workbook["t"].values
    workbook.close()
    assert first[:3] == (0.1 + 0.2, -999999999999999, True)
    assert first[3].date() == date(2024, 2, 29)
    assert first[4:] == (datetime(2024, 2, 29, 13, 14, 15, 500_000), "")
    assert second == (-1e-300, "9007199254740993", None, "1900-02-28", "0001-01-01 00:00:00", None)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("select range::int from range(1048576)", "1,048,576 rows"),
        ("select repeat('😀', 16384) as note", "note has 32,768 characters"),
    ],
)
def test_a_table_that_no_sheet_holds_is_named_and_written_whole(export, out, rows, reason):
    printed = export(
        "xlsx", f"create table reserves.big as {rows}; create table reserves.t (x int)"
    )
    assert "reserves.big is in reserves.big.csv" in printed
    assert reason in printed
    workbook = openpyxl.load_workbook(out / "reserves.xlsx")
    assert workbook.sheetnames == ["tables", "columns", "t"]
    listed = dict(zip(*list(workbook["tables"].values)[:2], strict=True))
    assert listed["file"] == "reserves.big.csv"
    assert reason in listed["note"]
    assert (out / "reserves.big.csv").read_bytes().count(b"\n") == listed["row_count"] + 1


def test_the_longest_table_and_cell_still_fit(export, out, monkeypatch):
    monkeypatch.setattr(worksheets, "MAX_ROWS", 20)
    export("xlsx", "create table reserves.t as select repeat('é', 32767) as note from range(20)")
    sheet = openpyxl.load_workbook(out / "reserves.xlsx")["t"]
    assert list(sheet.values)[1:] == [("é" * 32767,)] * 20


def test_the_dictionary_leads_to_sheets_whose_names_had_to_change(export, out):
    names = ["a" * 31, "a" * 32, "a" * 33, "tables", "history", "../b"]
    export("xlsx", "".join(f"create table reserves.\"{n}\" as select '{n}' as own;" for n in names))
    workbook = openpyxl.load_workbook(out / "reserves.xlsx")
    header, *rows = workbook["tables"].values
    sheets = {row[header.index("table_name")]: row[header.index("sheet")] for row in rows}
    assert [workbook[sheets[name]]["A2"].value for name in names] == names
    assert max(map(len, workbook.sheetnames)) == 31
