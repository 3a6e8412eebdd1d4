from datetime import date, datetime, time

import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs.fleet import TELEMATICS
from tests.support.files import HEADER, Read
from tests.support.forms import as_workbook, read_input

NAMES = HEADER.split(",")


def table(insurer="1", *amounts):
    return [NAMES, [insurer, "Auto", 2000, 2000, *(amounts or (1, 2, 3))]]


def read(folder, content, config=""):
    return read_input(
        folder, "schedule_p", content, f"inputs: {{schedule_p: {{{config}}}}}", "xlsx"
    )


def test_the_one_visible_sheet_that_fits_is_chosen(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    found = read(tmp_path, as_workbook(hide, Empty=[], Notes=[["Hi"]], Old=table("2"), New=table()))
    assert (found.layouts[0].dialect.sheet, found.kept("insurer_id")) == ("New", ["1"])


def test_two_sheets_that_fit_must_be_named(tmp_path):
    book = as_workbook(Home=table("1"), Fire=table("2"))
    with pytest.raises(LossmartError, match='sheets "Home" and "Fire" could both be'):
        read(tmp_path, book)
    with pytest.raises(LossmartError, match=r'no sheet "Fires". Did you mean "Fire"'):
        read(tmp_path, book, "sheet: Fires")
    assert read(tmp_path, book, "sheet: fire").kept("insurer_id") == ["2"]
    both = read(tmp_path, book, "sheet: [Home, Fire], columns: {line: {from_path: sheet}}")
    assert both.kept("source_file", "line") == [
        ("schedule_p.xlsx [Fire]", "Fire"),
        ("schedule_p.xlsx [Home]", "Home"),
    ]


def test_a_stored_number_never_depends_on_the_decimal_mark(tmp_path):
    found = read(tmp_path, as_workbook(Data=table("1", 1.234, "1.234,5", "1.234")))
    assert found.kept()[0][-3:] == (1.234, 1234.5, 1234)
    (rejection,) = read(tmp_path, as_workbook(Data=table("1", 1.234, 1, "1.234"))).rejections
    assert rejection.startswith('schedule_p.xlsx, row 2, earned_premium: "1.234" reads two ways')


def test_rows_keep_their_numbers_below_and_beside_empty_ones(tmp_path):
    rows = [[], [], *([None, None, *row] for row in table(1.2345678901234567e17))]
    (rejection,) = read(tmp_path, as_workbook(Data=rows)).rejections
    assert "row 4, insurer_id" in rejection
    assert "rounded" in rejection


def test_a_merged_label_fills_its_rows_but_a_merged_amount_does_not(tmp_path):
    def merge(book):
        book["Data"].merge_cells("A2:A4")
        book["Data"].merge_cells("G3:G4")

    rows = [*table("7"), [None, "Home", 2000, 2000, 1, 2, 3], [None, "Fire", 2000, 2000, 1, 2]]
    found = read(tmp_path, as_workbook(merge, Data=rows))
    assert found.kept("insurer_id", "line") == [("7", "Auto"), ("7", "Home")]
    assert "merged" in found.rejections[0]


def test_stored_times(tmp_path):
    times = [datetime(2024, 5, 5, 23, 59, 59), datetime(2024, 5, 6), datetime(2024, 5, 6, 0, 0, 1)]
    rows = [["device_id", "recorded_at", "speed_mph"], *(["a", t, 1] for t in times)]
    found = read_input(tmp_path, "telematics", as_workbook(Data=rows), ending="xlsx")
    assert found.kept("recorded_at") == times
    apart = [[*rows[0], "Date"], ["a", time(0, 0, 1), 1, date(2024, 5, 6)]]
    files = {"telematics.xlsx": as_workbook(Data=apart)}
    assert Read(tmp_path, files, declared=TELEMATICS).kept("recorded_at") == times[-1:]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_workbook(Data=table())[:-200], "cannot be read"),
        (as_workbook(Data=table("1", 1, 2, "=E2*2")), "cell G2 has no saved value"),
        (as_workbook(Data=[]), 'sheet "Data": it is empty'),
        (as_workbook(A=[["x"]], B=[NAMES[1:]]), 'sheet "B", row 1: no column gives insurer_id'),
    ],
    ids=range(4),
)
def test_an_unusable_workbook_is_named_with_its_cause(tmp_path, content, message):
    with pytest.raises(LossmartError, match=f"^schedule_p.xlsx.*{message}"):
        read(tmp_path, content)
