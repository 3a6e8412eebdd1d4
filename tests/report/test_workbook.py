"""The reserve workbook, recalculated by LibreOffice and held to the database."""

import os
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lossmart
from lossmart import LossmartError
from lossmart.cli.workbook import run_workbook
from lossmart.report.wording import method_name
from tests.support.commands import Built
from tests.support.triangles import square

INSURER, FORMULA, LONG = "007", "=SUM(A1)", "O'Neil's [very] long line: " + "x" * 20
SETTINGS = {"link_average": "medial", "backtest_valuations": 0, "reserve_simulations": 100}


def book(line, seed, origins=6, ages=None, **layout):
    rng = np.random.default_rng(seed)
    ages = ages or range(origins, 0, -1)
    paid = [np.cumsum(rng.gamma(20, 50, count) * 0.5 ** np.arange(count)).round() for count in ages]
    rows = square(INSURER, paid, earned_premium=3000, **layout).assign(line=line)
    return rows.assign(incurred_loss=(rows.paid_loss + 9000 / rows.age_months).round())


def triangles():
    plain, zeros, short = book("Auto", 0), book(FORMULA, 1), book(LONG, 2)
    zeros.loc[
        zeros.origin_date.dt.year.isin([2022, 2025]) & (zeros.age_months == 12), "paid_loss"
    ] = 0
    is_last = short.valuation_date == short.valuation_date.max()
    short.loc[is_last, "age_months"] -= 6
    # Its oldest origin stands inside the tail, whose shape a build refits to changed factors.
    in_tail = short.assign(line="In the tail")
    short = short[short.age_months != 66]
    gap = book("Selections", 3)
    gap = gap[(gap.origin_date.dt.year != 2020) | (gap.age_months != 60)]
    rows = pd.concat([plain, zeros, short, in_tail, gap, book("Quarters", 4, 8, months=3)])
    rows.loc[rows.line == "Quarters", ["incurred_loss", "earned_premium"]] = np.nan
    columns = ["insurer_id", "line", "origin_date", "origin_months", "age_months"]
    return rows[[*columns, "paid_loss", "incurred_loss", "earned_premium"]]


def built(folder, name):
    output = folder / f"{name}.duckdb"
    lossmart.build(input_dir=folder / "in", output=output, only=["reserves"], settings=SETTINGS)
    run_workbook(output, folder / f"{name}.xlsx", None)
    return Built(output)


def below(sheet, heading, label):
    """The row with this label, in the block with this heading."""
    rows = iter(sheet.iter_rows())
    next(row for row in rows if str(row[0].value).startswith(heading))
    return next(row for row in rows if row[0].value == label)


def at(sheet, heading, label, header):
    headers = [cell.value for cell in below(sheet, heading, "Origin")]
    return below(sheet, heading, label)[headers.index(header)]


def review(workbook):
    auto, short = workbook["Auto"], next(one for one in workbook if "Neil" in one.title)
    below(auto, "Paid factors", "Your factor")[2].value = 1.5
    below(auto, "Incurred factors", "Your factor")[6].value = 1.03
    below(auto, "Incurred links in use", "2021")[1].value = 0
    at(auto, "Where each origin", "2025", "Your loss ratio").value = 0.9
    at(auto, "Ultimate losses", "2025", "Your method").value = "Incurred Bornhuetter-Ferguson"
    at(auto, "Ultimate losses", "2024", "Your method").value = "Recommended"
    below(short, "Paid factors", "Your factor")[2].value = 1.9


@pytest.fixture(scope="module")
def files(demo, tmp_path_factory):
    """Each workbook as it was written, and as LibreOffice works it out from its formulas alone."""
    program = shutil.which("soffice")
    if program is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("There is no soffice.")
    folder = tmp_path_factory.mktemp("workbooks")
    (folder / "in").mkdir()
    (bare := folder / "bare").mkdir()
    triangles().to_csv(folder / "in" / "triangles.csv", index=False)
    (folder / "in" / "lossmart.yml").write_text("inputs: {triangles: {basis: cumulative}}")
    first = built(folder, "first")
    run_workbook(demo.database, folder / "demo.xlsx", "1767")
    for name, source in {"first": "first", "reviewed": "first", "demo": "demo"}.items():
        workbook = openpyxl.load_workbook(folder / f"{source}.xlsx")
        if name == "reviewed":
            review(workbook)
        workbook.save(bare / f"{name}.xlsx")  # This drops every formula's stored value.
    command = [program, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", folder / "calculated", *bare.iterdir()]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    shutil.copy(folder / "calculated" / "reviewed.xlsx", folder / "in" / "selections.xlsx")
    return SimpleNamespace(folder=folder, first=first, second=built(folder, "second"))


def values(path):
    return openpyxl.load_workbook(path, data_only=True)


def by_method(path):
    """The summary's unpaid and ultimate losses, and their change, by line and method."""
    found, line = {}, None
    for label, unpaid, ultimate, _, change, *_ in values(path)["Summary"].values:
        if str(label).endswith(", by method"):
            line = label.removesuffix(", by method")
        elif line and isinstance(ultimate, int | float):
            found[line, label.removesuffix(" (fixed)")] = unpaid, ultimate, change
    return found


def assert_equals_database(path, database, insurer):
    found = by_method(path)
    stored = database.rows(
        "select line, method, unpaid, ultimate from reserves.reserve_estimates "
        "where insurer_id = ?",
        insurer,
    )
    assert stored
    for line, method, *amounts in stored:
        expected = pytest.approx(amounts, rel=1e-9, abs=1e-5)
        assert found[line, method_name(method)][:2] == expected, (insurer, line, method)


def test_the_formulas_give_the_databases_reserves(files, demo):
    assert_equals_database(files.folder / "calculated" / "first.xlsx", files.first, INSURER)
    assert_equals_database(files.folder / "calculated" / "demo.xlsx", demo, "1767")


@pytest.mark.parametrize("name", ["first", "demo"])
def test_every_stored_value_is_what_its_formula_gives(files, name):
    written, calculated = (
        values(files.folder / part / f"{name}.xlsx") for part in (".", "calculated")
    )
    for sheet in written:
        for row in sheet.iter_rows():
            for cell in row:
                own, other = cell.value, calculated[sheet.title][cell.coordinate].value
                own, other = (None if value in ("", " ") else value for value in (own, other))
                if isinstance(other, int | float):
                    other = pytest.approx(other, rel=1e-9, abs=1e-5)
                assert own == other, (sheet.title, cell.coordinate)


def test_a_changed_factor_changes_the_reserve_and_a_build_gives_the_same(files):
    reviewed = files.folder / "calculated" / "reviewed.xlsx"
    changes = {key: change for key, (*_, change) in by_method(reviewed).items()}
    assert changes["Auto", "Paid chain ladder"] > 100
    assert changes[LONG, "Paid chain ladder"] > 100
    assert changes[LONG, "Incurred chain ladder"] == changes["Auto", "Recommended"] == 0

    found = by_method(reviewed)
    stored = files.second.rows("""
        select line, method, unpaid from reserves.reserve_estimates where method <> 'paid_bootstrap'
    """)
    assert ("Auto", "selected") in {row[:2] for row in stored}
    for line, method, unpaid in stored:
        assert found[line, method_name(method)][0] == pytest.approx(unpaid, rel=1e-9), (
            line,
            method,
        )


def test_the_next_workbook_starts_from_those_selections(files):
    assert_equals_database(files.folder / "second.xlsx", files.second, INSURER)
    auto = values(files.folder / "second.xlsx")["Auto"]
    assert below(auto, "Paid factors", "Your factor")[2].value == 1.5
    assert below(auto, "Incurred links in use", "2021")[1].value == 0


@pytest.mark.parametrize("name", ["first", "second"])
def test_a_workbook_that_no_spreadsheet_has_saved_reads_back(files, tmp_path, name):
    inputs = shutil.copytree(files.folder / "in", tmp_path / "in")
    shutil.copy(files.folder / f"{name}.xlsx", inputs / "selections.xlsx")
    query = "from reserves.reserve_selections order by all"
    found, expected = built(tmp_path, "third").frame(query), getattr(files, name).frame(query)
    pd.testing.assert_frame_equal(found, expected)
    assert found.empty == (name == "first")


def test_a_users_text_stays_text(files):
    workbook = openpyxl.load_workbook(files.folder / "first.xlsx")
    kinds = {
        (cell.value, cell.data_type)
        for sheet in workbook
        for row in sheet.iter_rows()
        for cell in row
        if cell.value in (FORMULA, INSURER, 7)
    }
    assert kinds == {(FORMULA, "s"), (INSURER, "s")}
    assert len(workbook.sheetnames) == 8


def test_awkward_real_books_tie_to_the_database(demo, tmp_path):
    insurers = demo.rows("""
        select distinct insurer_id from reserves.reserve_estimates where not is_reliable
        order by hash(insurer_id) limit 12
    """)
    for (insurer,) in insurers:
        run_workbook(demo.database, path := tmp_path / f"{insurer}.xlsx", insurer)
        assert_equals_database(path, demo, insurer)


@pytest.mark.parametrize(
    ("insurer", "name", "message"),
    [
        (None, "a.xlsx", r"for one insurer. Give --insurer with one of 1767 \(State Farm"),
        ("state farm", "a.xlsx", r"no insurer with the ID .* 1767 \(State Farm"),
        ("GSYNTH0001", "a.xlsx", "has no reserve estimate"),
        ("1767", "a.csv", "must name an .xlsx file"),
        ("1767", "kept.xlsx", "may hold someone's selections"),
    ],
)
def test_a_mistake_is_named_and_no_file_is_touched(demo, tmp_path, insurer, name, message):
    (kept := tmp_path / "kept.xlsx").write_text("mine")
    with pytest.raises(LossmartError, match=message):
        run_workbook(demo.database, tmp_path / name, insurer)
    assert list(tmp_path.iterdir()) == [kept]
    assert kept.read_text() == "mine"
