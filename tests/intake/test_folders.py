import gzip

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from lossmart import LossmartError
from lossmart.intake.config import load_config
from lossmart.intake.discovery import find_files, unused_files_notice
from tests.support.files import HEADER, Read, write


def one_row(insurer, paid="40"):
    return f"{HEADER}\n{insurer},Auto,2000,2000,100,{paid},200\n"


def mapped(folder, config, files):
    return Read(folder, {"lossmart.yml": f"inputs:\n  schedule_p: {config}", **files})


def test_an_input_is_every_data_file_in_its_place(tmp_path):
    files = {
        "Schedule_P.CSV": one_row("a"),
        "schedule_p/2019/[x] it's {{ a }}*.csv.gz": gzip.compress(one_row("b").encode()),
        "schedule_p/c.tsv": one_row("c").replace(",", "\t"),
        "schedule_p/README.md": "Notes",
        "schedule_p/._c.tsv": b"\0\5",
        "schedule_p/~$open.xlsx": b"\0",
        "schedule_p_old.csv": one_row("x"),
    }
    write(tmp_path, files)
    typed = pd.DataFrame(
        [[7.0, "Auto", 2000, 2000.0, 1.234, None, 1e15]], columns=HEADER.split(",")
    )
    typed.to_parquet(tmp_path / "schedule_p" / "d.parquet")
    (tmp_path / "schedule_p" / "loop").symlink_to(tmp_path / "schedule_p")

    found = Read(tmp_path)
    assert found.kept("insurer_id") == ["a", "b", "c", "7"]
    assert found.kept()[-1] == ("7", "Auto", 2000, 2000, 1.234, None, 1e15)
    assert len(found.layouts) == 4


@pytest.mark.parametrize(
    ("name", "message"),
    [("schedule_p/b.dta", "files cannot be read"), ("schedule_p.parquet", "cannot be read")],
)
def test_a_data_file_that_cannot_be_read_is_never_passed_over(tmp_path, name, message):
    with pytest.raises(LossmartError, match=f"^{name}.* {message}"):
        Read(tmp_path, {"schedule_p/a.csv": one_row("a"), name: "not what it seems"})


def test_exact_duplicates_count_once_even_in_another_unit(tmp_path):
    in_thousands = one_row("a", "1.1").replace("100,1.1,200", "0.1,1.1,0.2")
    for amount in ("incurred_loss", "paid_loss", "earned_premium"):
        in_thousands = in_thousands.replace(amount, f"{amount} ($000)")
    found = Read(
        tmp_path, {"schedule_p/1.csv": one_row("a", "1100"), "schedule_p/2.csv": in_thousands}
    )
    assert [row["status"] for row in found.rows] == ["kept", "duplicate"]
    assert found.faults == []


@pytest.mark.parametrize(("other", "shown"), [("41", "41"), ("", "missing")])
def test_one_key_with_two_values_names_both_places(tmp_path, other, shown):
    files = {"schedule_p/1.csv": one_row("a"), "schedule_p/2.csv": one_row("a", other)}
    (fault,) = Read(tmp_path, files).faults
    assert fault.startswith("schedule_p/1.csv, line 2 and schedule_p/2.csv, line 2 both report")
    assert f"paid_loss is 40 in the first and {shown} in the second" in fault


def test_a_mapping_gives_files_headers_units_constants_and_names(tmp_path):
    config = r"""
    files: exports/*/*.csv
    money_unit: thousands
    columns:
      insurer_id: {from_path: folder}
      insurer_name: {value: "O'Neil; {{ drop }} $1"}
      line: {value: 010}
      report_year: {from_path: file, pattern: 'statement_(\d+)'}
      accident_year: AY
      paid_loss: {from: Paid, unit: millions}
      earned_premium: {unit: dollars}
    """
    files = {"exports/0042/statement_2019.csv": "ay,Paid,incurred_loss,earned_premium\n2015,2,3,4"}
    found = mapped(tmp_path, config, files)
    assert found.kept() == [("0042", "010", 2015, 2019, 3e3, 2e6, 4)]
    assert found.kept("insurer_name") == ["O'Neil; {{ drop }} $1"]


def test_a_named_encoding_is_used(tmp_path):
    found = mapped(
        tmp_path, "{encoding: cp1251}", {"schedule_p.csv": one_row("Щит").encode("cp1251")}
    )
    assert found.kept("insurer_id") == ["Щит"]
    assert found.layouts[0].notes == ()


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("{files: nothing/*.csv}", 'no file matches "nothing/'),
        ("{file: a.csv}", 'inputs.schedule_p: "file" is unknown. Did you mean "files"'),
        ("{encoding: rot13}", "no known encoding"),
        ("{separator: ab}", "not one character"),
        ("{separater: }", 'Did you mean "separator"'),
        ("{files: !!int x}", "a tagged value is wrong"),
        ("{money_unit: euros}", "'dollars', 'thousands', 'millions' or 'billions'"),
        ("{columns: {paid: X}}", '"paid" is no column of schedule_p. Did you mean "paid_loss"'),
        ("{columns: {paid_loss: paid_losses}}", 'no such column. Did you mean "paid_loss"'),
        ("{columns: {line: {unit: thousands}}}", "is not money"),
        ("{columns: {line: {from: a, value: b}}}", "only one of"),
        ("{columns: {line: {from_path: file, pattern: '('}}}", "regular expression"),
        ("{columns: {line: {from_path: file, pattern: zzz}}}", "does not match the file's name"),
        ("[1, 2", "line 2: this is not valid YAML"),
    ],
)
def test_a_wrong_mapping_is_explained(tmp_path, config, message):
    with pytest.raises(LossmartError, match=message):
        mapped(tmp_path, config, {"schedule_p.csv": one_row("a")})


def write_parquet(path, **columns):
    path.parent.mkdir(exist_ok=True)
    row = dict(zip(HEADER.split(","), (["a"], ["A"], [2000], [2000], [1], [1], [1]), strict=True))
    pyarrow.parquet.write_table(pa.table(row | columns), path)


def test_a_decimal_mark_applies_to_parquets_text_but_not_its_numbers(tmp_path):
    write_parquet(
        tmp_path / "schedule_p.parquet/part-0.parquet", paid_loss=["1.234"], incurred_loss=[1.234]
    )
    found = mapped(tmp_path, "{decimal_mark: ','}", {})
    assert found.kept("paid_loss", "incurred_loss") == [(1234, 1.234)]


def test_a_parquet_type_that_duckdb_lacks_is_named(tmp_path):
    write_parquet(tmp_path / "schedule_p.parquet", paid_loss=pa.array([1], pa.decimal256(60, 2)))
    with pytest.raises(LossmartError, match=r"^schedule_p\.parquet cannot be read"):
        Read(tmp_path)


def test_a_separator_can_be_named(tmp_path):
    assert mapped(
        tmp_path, "{separator: tab}", {"schedule_p.txt": one_row("a").replace(",", "\t")}
    ).kept()


def test_files_that_are_passed_over_are_named(tmp_path):
    names = [
        "schedule_p/a.csv",
        "schedule_p/b.dat",
        "schedule_p/README.md",
        "schedule_p_2.csv",
        "x/y",
    ]
    write(tmp_path, dict.fromkeys(names, ""))
    assert (
        unused_files_notice(tmp_path) == "Part of no input: schedule_p/b.dat, schedule_p_2.csv, x/"
    )


@pytest.mark.parametrize(
    ("name", "owner"),
    [("claims", "accidents"), ("policies", "policy_years"), ("triangles", "schedule_p")],
)
def test_a_file_that_is_given_to_another_input_is_not_read_by_its_name(tmp_path, name, owner):
    write(tmp_path, {f"{name}.csv": "a\n"})
    assert find_files(tmp_path, name, load_config(tmp_path).of(name))
    write(tmp_path, {"lossmart.yml": f"inputs: {{{owner}: {{files: {name}.csv}}}}"})
    config = load_config(tmp_path)
    assert find_files(tmp_path, name, config.of(name)) == []
    assert find_files(tmp_path, owner, config.of(owner)) == [tmp_path / f"{name}.csv"]
