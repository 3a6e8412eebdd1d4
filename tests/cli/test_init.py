"""`lossmart init` on folders whose files have any names."""

import pytest
import yaml

from lossmart import LossmartError
from lossmart.cli.check import run_check
from lossmart.cli.init import run_init
from tests.support.commands import LOSSMART, refusal, succeeds
from tests.support.files import HEADER, write
from tests.support.forms import SAMPLES, as_csv, as_workbook, columns_of

TRIANGLE = [["Paid losses"], ["Accident Year", 12, 24], [2022, 1000, 1800], [2023, 1100]]
LOSS_RUN = "Claim No,Date of loss,Transaction date,Paid\nA,2021-03-05,2021-06-01,1000\n"
TERMS = [["Policy number", "Inception date", "Expiry date"], [1, "2020-07-01", "2021-07-01"]]
READINGS = "device_id,recorded_at,speed_mph\na,1709301600,30\n"


def initialized(folder, files):
    run_init(write(folder, files))
    text = (folder / "lossmart.yml").read_text(encoding="utf-8")
    comments = " ".join(line.partition("# ")[2] for line in text.splitlines())
    return yaml.safe_load(text)["inputs"] or {}, comments


def test_every_input_is_known_by_its_headers(tmp_path):
    contents = {
        name: as_csv([[column.name for column in columns_of(name)], *rows], separator=";")
        for name, rows in SAMPLES.items()
        if name not in ("triangles", "claims", "policies", "selections")
    }
    contents |= {"triangles": as_csv(TRIANGLE), "claims": LOSS_RUN, "policies": as_csv(TERMS)}
    contents["selections"] = "selection,value\ntail,1.05\n"
    contents["mix_limits"] = "limit,line,value\nmax_change,Homeowners,10%\n"
    files = {name: f"Café #{number}: [final].csv" for number, name in enumerate(contents)}
    inputs, _ = initialized(tmp_path, {files[name]: contents[name] for name in files})
    assert inputs == {name: {"files": [file]} for name, file in files.items()}
    assert run_check(tmp_path, {}, 0)


def test_sheets_folders_and_misleading_names(tmp_path, capsys):
    files = {
        "Review.xlsx": as_workbook(Notes=[["Draft"]], Auto=TRIANGLE, Terms=TERMS),
        "logs/March/1.csv": READINGS,
        "logs/March/2.csv": READINGS.replace("a,", "b,"),
        "claims.csv": "device_id,occurred_at\na,2024-03-01\n",
        "notes.txt": "Ask about the tail.",
        "old.zip": "",
    }
    inputs, comments = initialized(tmp_path, files)
    assert inputs == {
        "triangles": {"files": ["Review.xlsx"], "sheet": ["Auto"]},
        "policies": {"files": ["Review.xlsx"], "sheet": ["Terms"]},
        "telematics": {"files": ["logs"]},
        "accidents": {"files": ["claims.csv"]},
        "claims": {"files": []},
    }
    assert "notes.txt: left out" in comments
    assert "old.zip: .zip files cannot be read" in capsys.readouterr().out
    assert run_check(tmp_path, {}, 0)


@pytest.mark.parametrize(
    ("content", "name", "question"),
    [
        (f"In thousands\n{HEADER}\n1,A,2000,2000,1,1,1", "schedule_p", '"money_unit: thousands"'),
        (as_csv(TRIANGLE[1:]), "triangles", '"measure: paid_loss"'),
        (
            "AY,age,paid\n2020,12,1000\n2020,24,500\n2020,36,100\n2021,12,900\n2021,24,400",
            "triangles",
            "basis: incremental",
        ),
        (
            LOSS_RUN.replace("Transaction", "Valuation") + "A,2021-03-05,2022-06-01,1500",
            "claims",
            "basis: incremental",
        ),
    ],
    ids=["unit", "measure", "increments", "transactions"],
)
def test_what_would_change_money_is_asked_and_never_set(tmp_path, content, name, question):
    inputs, comments = initialized(tmp_path, {"export.csv": content})
    assert inputs == {name: {"files": ["export.csv"]}}
    assert question in comments.partition("To settle:")[2]
    assert not run_check(tmp_path, {}, 0)


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ("company_code,line,2020,2021\n7,4,5,6", "To read it as net_premiums"),
        ("claim_id,accident_date,paid\nA,2021-03-05,9\nB,2022-03-05,5", "valuation_date: HEADER"),
        ("device_id,when,speed_mph\na,1709301600,30", "recorded_at: HEADER"),
    ],
    ids=["bare years", "an undated loss run", "an unknown header"],
)
def test_an_uncertain_file_is_left_out_with_the_lines_that_would_read_it(tmp_path, content, hint):
    inputs, comments = initialized(tmp_path, {"export.csv": content})
    assert inputs == {}
    assert hint in comments


def test_a_file_in_an_inputs_own_folder_is_never_left_out(tmp_path):
    files = {"telematics/1.csv": READINGS, "telematics/2.csv": READINGS.replace("recorded_", "")}
    inputs, comments = initialized(tmp_path, files)
    assert inputs == {"telematics": {"files": ["telematics"]}}
    assert "To settle: telematics/2.csv, line 1: no column gives recorded_at" in comments


def test_a_folder_with_no_input_gets_no_file(tmp_path):
    sales = "year,county,premium\n2020,Dane,5\n2021,Dane,6\n"
    with pytest.raises(LossmartError, match=r"Nothing in .* looks like an input"):
        run_init(write(tmp_path, {"a.csv": "a,b\n1,2\n", "empty.csv": "", "c.csv": sales}))
    assert not (tmp_path / "lossmart.yml").exists()


def test_the_command_never_replaces_a_file(tmp_path):
    write(tmp_path, {"day.csv": READINGS})
    assert "day.csv: telematics" in succeeds(LOSSMART, "init", tmp_path)
    write(tmp_path, {"lossmart.yml": "# Mine"})
    assert "is left as it is" in refusal("init", tmp_path)
    assert (tmp_path / "lossmart.yml").read_text(encoding="utf-8") == "# Mine"


def test_positions_are_readings(tmp_path):
    points = "".join(
        f'<trkpt lat="41.8{second}" lon="-87.6"><time>2024-03-01T08:0{second}:00Z</time></trkpt>'
        for second in range(3)
    )
    files = {
        "drive.gpx": f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>",
        "phone.csv": "device_id,recorded_at,lat,lon\na,1709301600,41.8,-87.6\n",
    }
    assert initialized(tmp_path, files)[0] == {"telematics": {"files": list(files)}}
    assert run_check(tmp_path, {}, 0)
