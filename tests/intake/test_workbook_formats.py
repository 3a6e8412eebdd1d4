"""What a workbook stores is not always what it shows, in any of the four formats."""

from datetime import datetime

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from lossmart import LossmartError
from lossmart.intake.workbook_formats.markup import scale_of
from tests.support.files import HEADER
from tests.support.forms import as_workbook, read_input
from tests.support.workbooks import WRITERS, Shown, as_ods, as_xlsb, as_xlsx

NAMES = HEADER.split(",")
IN_THOUSANDS = [*NAMES[:4], *(f"{name} ($000)" for name in NAMES[4:])]
KEY = ["1", "Auto", 2000, 2000]

every_format = pytest.mark.parametrize("ending", WRITERS)


def read(folder, rows, ending, name="schedule_p", config="", **options):
    return read_input(folder, name, WRITERS[ending](rows, **options), config, ending)


@every_format
def test_each_format_is_read_below_a_title(tmp_path, ending):
    rows = [[None, "Café Mutual"], [None], [None, *NAMES], [None, *KEY, 1.234, None, 1.234e-05]]
    found = read(tmp_path, rows, ending)
    assert found.kept() == [("1", "Auto", 2000, 2000, 1.234, None, 1.234e-05)]
    assert found.kept("source_line") == [4]


@every_format
def test_a_thousands_format_is_not_scaled_twice(tmp_path, ending):
    row = [*KEY, Shown(5_000_000), 5000, Shown(1_234_567)]
    assert read(tmp_path, [IN_THOUSANDS, row], ending).kept()[0][4:] == pytest.approx(
        (5e6, 5e6, 1_234_567), rel=1e-15
    )
    assert read(tmp_path, [NAMES, row], ending).kept()[0][4:] == (5e6, 5000, 1_234_567)


@every_format
def test_a_format_that_contradicts_the_unit_is_not_guessed_at(tmp_path, ending):
    rows = [IN_THOUSANDS, [*KEY, 1, 2, Shown(5_000_000, commas=2)]]
    with pytest.raises(LossmartError, match="in thousands, but the format of cell G2 shows"):
        read(tmp_path, rows, ending)
    config = "inputs: {schedule_p: {columns: {earned_premium: {unit: dollars}}}}"
    assert read(tmp_path, rows, ending, config=config).kept("earned_premium") == [5e6]


@pytest.mark.parametrize(
    ("number_format", "scale"),
    [
        ("#,##0", 1),
        ("#,##0.00;(#,##0.00)", 1),
        ('0", or so"', 1),
        ("d mmm, yyyy", 1),
        ("#,##0,", 1000),
        ("#,##0,.0", 1000),
        ('_("$"* #,##0,_);_("$"* \\(#,##0,\\);_(@_)', 1000),
        ('[$$-409]0.0,,"M"', 10**6),
    ],
)
def test_only_a_comma_after_the_digits_scales(number_format, scale):
    assert scale_of(number_format) == scale


@every_format
@pytest.mark.parametrize("is_1904", [False, True])
def test_a_bare_serial_follows_the_date_system(tmp_path, ending, is_1904):
    time = datetime(2024, 5, 6, 8, 30, 15)
    first_day = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
    days = (time - first_day).total_seconds() / 86400
    rows = [["device_id", "recorded_at", "speed_mph"], ["a", days, 1], ["b", 1714984215, 1]]
    found = read(tmp_path, rows, ending, "telematics", is_1904=is_1904)
    assert found.kept("recorded_at") == [time, time]


def array_formula(book):
    book.worksheets()[0].write_array_formula("H2:H3", "{=E2:E3}")
    book.worksheets()[0].write_array_formula("G2:G3", "{=E2:E3}")


@pytest.mark.parametrize(
    "content",
    [
        as_xlsx([NAMES, [*KEY, 1, 2, "=1000*5"]]),
        as_xlsx([NAMES, [*KEY, 1, 2], [*KEY, 1, 2]], edit=array_formula),
        as_workbook(Data=[NAMES, [*KEY, 1, 2, ArrayFormula("G2", "=SUM(E2:F2)")]]),
        as_workbook(Data=[NAMES, [*KEY, 1, 2, "=1000*5"]]),
        as_ods([NAMES, [*KEY, 1, 2, "=1000*5"]]),
        as_workbook(Data=[["x"], [*NAMES[:6], "=A1"], [*KEY, 1, 2, 3]]),
    ],
    ids=["zero", "zeros of an array", "array", "no value", "ods", "header"],
)
def test_a_formula_that_was_never_calculated_stops_the_build(tmp_path, content):
    with pytest.raises(LossmartError, match='sheet "Data": the formula in cell G2 has no saved'):
        read_input(tmp_path, "schedule_p", content, ending="xlsx")


def test_a_last_row_of_nothing_but_formulas_is_not_lost(tmp_path):
    content = as_workbook(Data=[NAMES, [*KEY, 1, 2, 3], ["=A2"] * 7])
    with pytest.raises(LossmartError, match="cell A3 has no saved"):
        read_input(tmp_path, "schedule_p", content, ending="xlsx")


def test_a_formula_that_is_not_read_needs_no_value(tmp_path):
    def edit(book):
        book.worksheets()[0].write_formula("G2", "=1000*5", None, 5000)
        book.add_worksheet("Summary").write("A1", "=Data!G2")

    rows = [[*NAMES, "Ratio"], [*KEY, 1, 2, None, "=E2/G2"], ["Total", *[None] * 3, "=SUM(E2)"]]
    found = read(tmp_path, rows, "xlsx", edit=edit)
    assert (found.kept("earned_premium"), found.rejections) == ([5000], [])


def test_a_stored_number_has_fifteen_digits(tmp_path):
    rows = [["company_code", "year", "line", "net_premiums_written"], [1, 2020, 17.1 + 0.1, 5]]
    assert read(tmp_path, rows, "ods", "net_premiums").kept("line") == ["17.2"]


def test_text_under_the_name_of_a_workbook_is_read_as_text(tmp_path):
    content = f"{HEADER}\n1,Auto,2000,2000,1,2,3".replace(",", "\t")
    assert read_input(tmp_path, "schedule_p", content, ending="xls").kept("paid_loss") == [2]


@pytest.mark.parametrize(
    "content",
    [as_ods([[1] * 100], repeats=10**6), as_xlsb([[None] * 16_000 + [1], *[[]] * 2000, [1]])],
    ids=["ods", "xlsb"],
)
def test_the_limit_on_cells_holds_in_every_format(tmp_path, content):
    with pytest.raises(LossmartError, match="the limit is 25,000,000 cells"):
        read_input(tmp_path, "schedule_p", content, ending="ods")


@every_format
def test_a_workbook_that_is_cut_short_is_named(tmp_path, ending):
    content = WRITERS[ending]([NAMES, [*KEY, 1, 2, 3]])
    with pytest.raises(LossmartError, match=f"^schedule_p.{ending} cannot be read"):
        read_input(tmp_path, "schedule_p", content[: len(content) // 3], ending=ending)


@every_format
def test_a_triangle_follows_the_same_rules(tmp_path, ending):
    rows = [["Paid losses ($000)"], ["Accident Year", 12, 24], [2022, Shown(1e6), 1800], [2023, 9]]
    assert read(tmp_path, rows, ending, "triangles").kept("paid_loss") == [1e6, 1.8e6, 9000]


def test_the_serial_of_a_date_is_never_taken_in_the_wrong_system(tmp_path):
    start, end = ((datetime(2021, *day) - datetime(1904, 1, 1)).days for day in ((1, 1), (12, 31)))
    rows = [["claim_id", "accident_date", "valuation_date", "paid_loss"], ["A", start, end, 5]]
    found = read(tmp_path, rows, "xlsx", "claims", is_1904=True)
    assert [str(day) for day in found.kept("valuation_date")] == ["2021-12-31"]
    rows = [["origin", "age", "paid_loss"], [start, 12, 5], [start + 365, 12, 6]]
    with pytest.raises(LossmartError, match="on the 1904 date system"):
        read(tmp_path, rows, "xlsx", "triangles", is_1904=True)
