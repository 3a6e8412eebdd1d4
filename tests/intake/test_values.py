import pytest

from tests.support.files import HEADER, Read


def read_amounts(folder, amounts, separator=",", config=""):
    rows = [
        HEADER.split(","),
        *([str(i), "A", "2000", "2000", f'"{a}"', "1", "1"] for i, a in enumerate(amounts)),
    ]
    text = "\n".join(separator.join(row) for row in rows)
    found = Read(folder, {"schedule_p.csv": text, "lossmart.yml": config})
    return [
        row["rejection"]["reason"] if row["rejection"] else row["incurred_loss"]
        for row in found.rows
    ]


def test_numbers_as_statements_write_them(tmp_path):
    amounts = {
        "0": 0,
        "$1,630,645": 1_630_645,
        "-$223,760": -223_760,
        "$-5": -5,
        "(500)": -500,
        "$ (1,500.25)": -1500.25,
        "\u22127": -7,
        "+3": 3,
        "1e6": 1e6,
        "-1.5E-2": -0.015,
        ".5": 0.5,
        "25178.0": 25178,
        "1 234": 1234,
        "\u00a012\u00a0": 12,
        "1e-17": 0,
    }
    assert read_amounts(tmp_path, amounts) == list(amounts.values())


def test_missing_is_never_zero(tmp_path):
    assert read_amounts(tmp_path, ["", " ", "NA", "n/a", "XXX", "#N/A", "NaN", "."]) == [None] * 8


def test_near_numbers_are_rejected_not_guessed(tmp_path):
    amounts = ["1,2,3", "1.2.3", "1_000", "0x10", "inf", "-", "5%", "(5", "--5", "1 2", "12k", "1e"]
    assert read_amounts(tmp_path, amounts) == ["is not a number"] * len(amounts)
    assert read_amounts(tmp_path, ["1e16"]) == ["is too large to be an amount of money"]
    assert isinstance(read_amounts(tmp_path, ["1e999"])[0], str)


def test_other_values_show_which_mark_is_decimal(tmp_path):
    assert read_amounts(tmp_path, ["1.234", "1.234,56"], ";") == [1234, 1234.56]
    assert read_amounts(tmp_path, ["1.234", "0.125"], ";") == [1.234, 0.125]
    assert read_amounts(tmp_path, ["1,234", "2,5"], ",") == [1.234, 2.5]
    assert 'decimal mark "."' in read_amounts(tmp_path, ["1.5", "2.5", "2,5"], ";")[2]


def test_a_number_that_reads_two_ways_asks_for_the_mark(tmp_path):
    assert "decimal_mark" in read_amounts(tmp_path, ["1.234"], ";")[0]
    config = "inputs: {schedule_p: {decimal_mark: ','}}"
    assert read_amounts(tmp_path, ["1.234"], ";", config) == [1234]


@pytest.mark.parametrize(
    ("row", "rejection"),
    [
        (",A,2000,2000,1,1,1", 'insurer_id: "" is a missing value'),
        ("1.23E+11,A,2000,2000,1,1,1", "was rounded as a number"),
        ("1,NA,2000,2000,1,1,1", 'line: "NA" is a missing value'),
        ("1,A,2000.5,2000,1,1,1", 'accident_year: "2000.5" is not a year'),
        ("1,A,2000,3,1,1,1", 'report_year: "3" is not a year'),
        ("1,A,2000,2000,1,1", "has 6 values where 7 are expected"),
    ],
)
def test_a_rejection_names_the_column_the_value_and_the_cause(tmp_path, row, rejection):
    text = f"{HEADER}\n2,A,2000,2000,1,1,1\n{row}\n"
    (found,) = Read(tmp_path, {"schedule_p.csv": text}).rejections
    assert found.startswith("schedule_p.csv, line 3")
    assert rejection in found


def test_identifiers_keep_leading_zeros_and_lose_a_spreadsheets_decimal(tmp_path):
    rows = "".join(f"{code},A,2000,2000,1,1,1\n" for code in ("007", "43.0", "1.5", "1e3"))
    found = Read(tmp_path, {"schedule_p.csv": f"{HEADER}\n{rows}"})
    assert found.kept("insurer_id") == ["007", "43", "1.5", "1e3"]


def test_any_kind_of_space_inside_a_label_is_one_space(tmp_path):
    labels = ["Home owners", "Home\u00a0owners", "Home  owners", "Home\r\nowners", "Home\towners"]
    rows = "".join(f'{i},"{label}",2000,2000,1,1,1\n' for i, label in enumerate(labels))
    assert Read(tmp_path, {"schedule_p.csv": f"{HEADER}\n{rows}"}).kept("line") == labels[:1] * 5
