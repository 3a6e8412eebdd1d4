"""Each layout of one small triangle gives the same cells."""

from datetime import date, datetime

import pytest

from lossmart.errors import LossmartError
from tests.support.files import HEADER, Read
from tests.support.forms import as_csv, as_workbook
from tests.support.triangle_files import INCURRED, PAID, PREMIUM, Triangles, expected, long, wide

UNNAMED = "Unnamed"
TITLE = [["Paid losses"]]
YEARS = [2020, 2021, 2022, 2023]
ACROSS = """Paid losses, commercial auto

Accident Year,12,24,36,48
2020,"1,000","1,800","2,100","2,200"
2021,"1,100","2,000","2,350",
2022,"1,250","2,150",,
2023,"1,300",,,
"""


def by_valuation(label, before=None):
    rows = [[year, *[before] * (year - 2020), *row] for year, row in PAID.items()]
    return [*TITLE, ["AY", *map(label, YEARS)], *rows]


def turned(corner):
    return [*TITLE, *map(list, zip(*wide(header=(corner, 12, 24, 36, 48)), strict=True))]


SAME = {
    "years": long("origin,development,paid"),
    "dates": long("origin,development,paid", lambda year, lag: f"12/31/{year + lag}"),
    "day first": long("AY,Valuation,Paid", lambda year, lag: f"31.12.{year + lag}"),
    "short years": long("AY,As Of Date,Paid", lambda year, lag: f"31-Dec-{year + lag - 2000}"),
    "new year's day": long("AY,Evaluation,Paid", lambda year, lag: f"{year + lag + 1}-01-01"),
    "period starts": long("AY,Calendar Year,Paid", lambda year, lag: f"{year + lag}-01-01"),
    "ages": long("origin,age,paid", lambda _, lag: 12 * lag + 12),
    "lags from 0": long("origin,lag,paid", lambda _, lag: lag),
    "lags from 1": long("origin,development,paid", lambda _, lag: lag + 1),
    "months as years": long("AY,Development Year,Paid", lambda _, lag: 12 * lag + 12),
    "textbook": long("Accident Year,Calendar Year,Paid Claims"),
    "schedule p": long("accident_year,report_year,paid_loss"),
    "camel case": long("AccidentYear,DevelopmentYear,CumPaidLoss"),
    "wide lags from 0": TITLE + wide(header=("AY", 0, 1, 2, 3)),
    "wide lags from 1": TITLE + wide(header=("Year", "Dev 1", "Dev 2", "Dev 3", "Dev 4")),
    "blank corner": TITLE + wide(header=("", 12, 24, 36, 48)),
    "titled corner": wide(header=("Paid", "12 mo", "24 mo", "36 mo", "48 mo")),
    "two-way corner": TITLE + wide(header=("AY \\ Age", "12.0", "24.0", "36.0", "48.0")),
    "measure in headers": wide(header=("AY", "paid_12", "paid_24", "paid_36", "paid_48")),
    "banner": [*TITLE, ["", "Months of development"], *wide()],
    "two rows of headers": [*TITLE, ["AY", "Development"], *wide(header=("", 12, 24, 36, 48))],
    "origins last": TITLE + [row[::-1] for row in wide()],
    "untitled ratios": [*TITLE, *wide(), [2020, 1.8, 1.167, 1.048], [2022, 1.72]],
    "short rows": [[cell for cell in row if cell] for row in TITLE + wide()],
    "dashes": [[cell or "-" for cell in row] for row in TITLE + wide()],
    "zeros in the future": [[cell or 0 for cell in row] for row in TITLE + wide()],
    "zeros and lags": [[c or 0 for c in row] for row in TITLE + wide(header=("AY", 1, 2, 3, 4))],
    "newest first": [*TITLE, wide()[0], *wide()[:0:-1]],
    "origins as starts": TITLE + wide(origin=lambda year: f"1/1/{year}"),
    "origins as ends": TITLE + wide(origin=lambda year: f"{year}-12-31"),
    "origins with a prefix": TITLE + wide(origin=lambda year: f"AY {year}"),
    "years across": by_valuation(str),
    "dates across": by_valuation(lambda year: f"12/31/{year}"),
    "crosses before the origin": by_valuation(str, "XXX"),
    "zeros before the origin": by_valuation(str, 0),
    "ages down": turned("Age"),
    "row of units": [["AY", "CY", "Paid"], ["", "year", "$"], *long("AY,CY,Paid")[1:]],
}


def test_a_title_names_the_measure_and_the_line(tmp_path):
    found = Triangles(tmp_path, ACROSS)
    assert found.amounts() == expected()
    assert found.distinct("line") == ["Commercial auto"]
    assert found.distinct("valuation_date") == [date(year, 12, 31) for year in YEARS]


@pytest.mark.parametrize("rows", SAME.values(), ids=SAME)
def test_every_layout_gives_the_same_triangle(tmp_path, rows):
    found = Triangles(tmp_path, as_csv(rows))
    assert found.amounts() == expected()
    assert found.distinct("origin_months") == [12]
    assert found.distinct("line") == [UNNAMED]


def test_a_workbook_may_store_its_headers_as_dates(tmp_path):
    rows = [[None, *row] for row in by_valuation(lambda year: datetime(year, 12, 31))]
    assert Triangles(tmp_path, as_workbook(Sheet1=[[], *rows])).amounts() == expected()


def test_european_separators_are_read(tmp_path):
    text = "Paid\nAY;12;24\n2022;1.250,5;2.150\n2023;1.300\n"
    assert list(Triangles(tmp_path, text).amounts().values()) == [1250.5, 2150, 1300]


@pytest.mark.parametrize(
    "rows",
    [
        [["Paid losses ($000)"], *wide()],
        [["Paid losses, in thousands"], *wide()],
        [*TITLE, wide()[0], ["", *["$000"] * 4], *wide()[1:]],
        long("AY,CY,Paid ($000)"),
        [["AY", "CY", "Paid"], ["", "", "(000s)"], *long("AY,CY,Paid")[1:]],
    ],
)
def test_a_stated_unit_scales_the_amounts(tmp_path, rows):
    found = Triangles(tmp_path, as_csv(rows))
    assert found.amounts() == expected(factor=1000)
    assert found.distinct("line") == [UNNAMED]


def test_a_unit_in_a_footnote_is_asked_about(tmp_path):
    text = ACROSS + "Note: amounts in thousands\n"
    with pytest.raises(LossmartError, match='"money_unit: thousands"'):
        Triangles(tmp_path, text)
    assert Triangles(tmp_path, text, "money_unit: thousands").amounts() == expected(factor=1000)


def test_rows_around_a_triangle_are_left_out_by_name(tmp_path):
    rows = [*TITLE, wide()[0], ["Prior", 0, 50, 70, 75], *wide()[1:3], ["", 1.82, 1.18]]
    rows += [*wide()[3:], ["Total", 4650, 5950, 4450, 2200], [], ["Link ratios"]]
    rows += [[2020, 1.8, 1.167, 1.048], [2021, 1.818, 1.175], ["Average", 1.78, 1.17, 1.05]]
    rows += [[], ["AY", "12-24", "24-36"], [2020, 1.8, 1.167], ["Source: the ledger"]]
    found = Triangles(tmp_path, as_csv(rows))
    assert found.amounts() == expected()
    assert found.excluded() == ["prior_row", "link_ratio_row", "total_row", *["link_ratio_row"] * 4]
    assert found.counts["triangles.csv"].read == 17


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        (["2019 & prior", 5, 6], "prior_row"),
        (["", 4650, 5950, 4450, 2200], "total_row"),
        (["All years", 4650, 5950], "total_row"),
        (["Selected LDF", 1.8, 1.2, 1.05, 1], "link_ratio_row"),
        (["3-yr wtd", 1.8, 1.2], "link_ratio_row"),
        (["", "45.2%", "81.0%"], "link_ratio_row"),
    ],
)
def test_a_row_below_a_triangle_is_known(tmp_path, row, rule):
    found = Triangles(tmp_path, as_csv([*TITLE, *wide(), row]))
    assert (found.amounts(), found.excluded()) == (expected(), [rule])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2O24,900", 'line 8, origin_date: "2O24" is no period'),
        (",900,950", 'line 8, origin_date: "" is no period'),
        ("2019,900,#REF!", 'line 8, paid_loss: "#REF!" is not a number'),
        ("2019,1,000,1,800,2,100", "line 8: .* has 7 values where 5 are expected"),
        ('2019,"900,950\n2018,5,6\n', "line 8: a quotation mark"),
    ],
)
def test_an_unreadable_row_is_named(tmp_path, row, message):
    with pytest.raises(LossmartError, match=message):
        Triangles(tmp_path, ACROSS + row)


def test_schedule_p_is_read_as_it_is_printed(tmp_path):
    title = (
        "Cumulative paid net losses and defense and cost containment expenses reported at year "
        "end ($000 omitted)"
    )
    rows = [[f"{row[0] - 2018}. {row[0]}", *row[1:]] for row in by_valuation(str, "XXX")[2:]]
    header = ["Years in Which Losses Were Incurred", *YEARS]
    found = Triangles(tmp_path, as_csv([[title], header, ["1. Prior", "000", 5, 8, 9], *rows]))
    assert (found.amounts(), found.excluded()) == (expected(factor=1000), ["prior_row"])


def beside(left, right):
    return [[*one, None, *other] for one, other in zip(left, right, strict=True)]


def tidy():
    rows = [["AY", "CY", "Measure", "Value"]]
    for name, triangle in (("Paid", PAID), ("Reported", INCURRED), ("IBNR", PAID)):
        rows += [[a, c, name, value] for a, c, value in long("AY,CY,x", triangles=[triangle])[1:]]
    return rows


TITLES = ["Paid", None, None, None, None, None, "Incurred"]
BOTH = {
    "stacked": as_csv([*TITLE, *wide(), [], ["Incurred losses"], *wide(INCURRED)]),
    "one header": as_csv([wide()[0], *TITLE, *wide()[1:], ["Reported"], *wide(INCURRED)[1:]]),
    "side by side": as_csv([TITLES, *beside(wide(), wide(INCURRED))]),
    "shared origins": as_csv(
        [[None, *TITLES[:4], *TITLES[-2:]], *beside(wide(), [r[1:] for r in wide(INCURRED)])]
    ),
    "long": as_csv(long("AY,CY,Paid Claims,Reported Claims", triangles=(PAID, INCURRED))),
    "a column of measures": as_csv(tidy()),
    "wide with a column of measures": as_csv(
        [["Type", *wide()[0]]]
        + [["Paid", *row] for row in wide()[1:]]
        + [["Incurred", *row] for row in wide(INCURRED)[1:]]
    ),
    "sheets": as_workbook(Notes=[["By the actuary"]], Paid=wide(), Incurred=wide(INCURRED)),
    "files": {
        "triangles/paid_2023.csv": as_csv(wide()),
        "triangles/Incurred triangle.csv": as_csv(wide(INCURRED)),
    },
}


@pytest.mark.parametrize("files", BOTH.values(), ids=BOTH)
def test_two_measures_come_together(tmp_path, files):
    found = Triangles(tmp_path, files)
    assert found.amounts("paid_loss") == expected()
    assert found.amounts("incurred_loss") == expected(INCURRED)
    assert found.distinct("line") == [UNNAMED]


LINES = {
    "titles": as_csv([["Auto paid losses"], *wide(), ["Paid losses - Marine"], *wide(INCURRED)]),
    "sections": as_csv([["Acme Mutual"], *TITLE, ["Auto"], *wide(), ["Marine"], *wide(INCURRED)]),
    "a column": as_csv(
        [*TITLE, ["LOB", *wide()[0]]]
        + [["Auto", *row] for row in wide()[1:]]
        + [["Marine", *row] for row in wide(INCURRED)[1:]]
    ),
    "sheets": as_workbook(Auto=[["Acme"], *TITLE, *wide()], Marine=TITLE + wide(INCURRED)),
    "files": {
        "triangles/auto_paid.csv": as_csv(wide()),
        "triangles/marine_paid.csv": as_csv(wide(INCURRED)),
    },
    "folders": {
        "triangles/Auto/paid.csv": as_csv(wide()),
        "triangles/Marine/paid.csv": as_csv(wide(INCURRED)),
    },
}


@pytest.mark.parametrize("files", LINES.values(), ids=LINES)
def test_two_lines_stay_apart(tmp_path, files):
    found = Triangles(tmp_path, files)
    assert found.amounts(line="Auto") == expected()
    assert found.amounts(line="Marine") == expected(INCURRED)


PREMIUMS = [["Accident Year", "Earned Premium"], *map(list, PREMIUM.items())]


@pytest.mark.parametrize(
    "files",
    [
        as_csv([["Paid, auto"]] + [p + r[1:] for p, r in zip(PREMIUMS, wide(), strict=True)]),
        as_csv([["Paid, auto"]] + [r + p[1:] for p, r in zip(PREMIUMS, wide(), strict=True)]),
        as_csv([["Paid, auto"], *wide(), [], *PREMIUMS]),
        {"triangles/auto_paid.csv": as_csv(wide()), "triangles/premium.csv": as_csv(PREMIUMS)},
    ],
)
def test_premium_may_stand_beside_below_or_in_its_own_file(tmp_path, files):
    found = Triangles(tmp_path, files)
    assert found.amounts(line="Auto") == expected()
    assert found.amounts("earned_premium", line="Auto") == PREMIUM


@pytest.mark.parametrize(
    ("headers", "measures"),
    [
        ("Paid,OS", ["paid_loss", "case_reserve"]),
        ("Case Incurred,O/S Reserve", ["incurred_loss", "case_reserve"]),
        ("Reported Claim Counts,Closed Claim Counts", ["reported_claims", "closed_claims"]),
        ("Incurred,Reported,Closed", ["incurred_loss", "reported_claims", "closed_claims"]),
        ("paid_loss,reported_claims", ["paid_loss", "reported_claims"]),
        ("Paid Loss & ALAE,Reported", ["paid_loss", "incurred_loss"]),
        ("Paid,Paid ALAE,Paid Severity,Ultimate", ["paid_loss"]),
    ],
)
def test_the_usual_headers_are_known(tmp_path, headers, measures):
    values = range(1, headers.count(",") + 2)
    (row,) = Triangles(tmp_path, f"AY,CY,{headers}\n2020,2020,{','.join(map(str, values))}").used
    given = {name: value for name, value in row.items() if isinstance(value, float)}
    assert given == dict(zip(measures, values, strict=False))


def test_zero_is_an_amount_and_a_blank_is_none(tmp_path):
    found = Triangles(tmp_path, "Paid\nAY,12,24,36\n2021,0,,40\n2022,0,0\n2023,0\n")
    assert [(origin.year, age, paid) for (origin, age), paid in found.amounts().items()] == [
        *[(2021, 12, 0), (2021, 36, 40), (2022, 12, 0), (2022, 24, 0), (2023, 12, 0)]
    ]


def test_a_repeated_triangle_counts_once(tmp_path):
    found = Triangles(tmp_path, ACROSS + ACROSS)
    assert found.amounts() == expected()
    assert found.counts["triangles.csv"].duplicate == 10


def test_a_formula_without_a_value_stops_the_reading(tmp_path):
    with pytest.raises(LossmartError, match="cell C2 has no saved value"):
        Triangles(tmp_path, as_workbook(Paid=[["AY", 12, 24], [2022, 5, "=B2*2"], [2023, 6]]))


def test_a_format_in_thousands_is_not_scaled_twice(tmp_path):
    def show_thousands(book):
        book["Sheet1"]["B3"].number_format = "#,##0,"

    book = as_workbook(show_thousands, Sheet1=[["Paid ($000)"], ["AY", 12], [2023, 5_000_000]])
    assert list(Triangles(tmp_path, book).amounts().values()) == [5_000_000]


def test_one_line_may_be_typed_in_several_ways(tmp_path):
    lines = ["Auto", "AUTO", "auto", "Auto.", "\uff21uto"]
    text = "LOB,AY,CY,Paid\n" + "".join(f"{n},{2010 + i},2020,5\n" for i, n in enumerate(lines))
    assert Triangles(tmp_path, text).distinct("line") == ["Auto"]


@pytest.mark.parametrize(
    ("units", "factor"),
    [(",,yyyy,yyyy,,,", 1), (",,,,US dollars,amount,$", 1), (",,,,x1000,in $1000,1000s", 1000)],
)
def test_schedule_p_may_have_a_row_of_units_too(tmp_path, units, factor):
    found = Read(tmp_path, {"schedule_p.csv": f"{HEADER}\n{units}\nA,Auto,2020,2020,5,4,9\n"})
    assert not found.faults
    assert found.kept() == [("A", "Auto", 2020, 2020, 5 * factor, 4 * factor, 9 * factor)]
