"""Record what a release made public and what it stored, for the tests in this folder.

    python -m tests.release.record CHECKOUT NAME

CHECKOUT holds the release's code, which writes every stored file. Only the inputs are prepared
here, by cutting down the release's own demo data. The results go to `tests/release/NAME/`.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

import duckdb
import yaml

from tests.release import interface

CONFIG = """\
settings:
  seed: 7
  bootstrap_draws: 99
  variance_curve_points: 10
  max_hidden_states: 3
  hmm_starts: 2
  max_trip_classes: 3
  min_risk_classes: 2
  max_risk_classes: 2
  loss_hmm_starts: 1
  validation_folds: 2
  histogram_bins: 5
  loss_distributions: [gamma, lognorm]
  top_pairs: 2
  top_expansions: 2
  law_bootstrap_draws: 99
  course_bootstrap_draws: 99
  discount_curve_points: 16

aliases:
  lines: {PPA: Private passenger auto}

inputs:
  schedule_p:
    files: triangles.csv
    money_unit: thousands
    columns:
      insurer_id: Company
      line: LOB
"""

_DEVICES = "device_id in ('synthetic-risky-063', 'synthetic-risky-007', 'synthetic-risky-003')"
_READINGS = "select device_id, recorded_at, round(speed_mph::double) as speed_mph, heading_degrees"
_COMPANIES = "right(company_code, 2) in ('10', '50', '90')"

#: Each file, the demo's input that it is cut from, the columns, and the rows.
INPUT_FILES = {
    "inputs/triangles.csv": (
        "schedule_p",
        """
        select
            insurer_id as Company, insurer_name, if(line like 'private%', 'PPA', line) as LOB,
            accident_year, report_year, incurred_loss::bigint // 1000 as incurred_loss,
            paid_loss::bigint // 1000 as paid_loss, earned_premium::bigint // 1000 as earned_premium
        """,
        "insurer_id in ('1066', '1538', '1767') and line like '%auto' and accident_year < '1998'",
    ),
    "inputs/telematics.csv": (
        "telematics",
        _READINGS,
        f"{_DEVICES} and recorded_at < '2024-05-13'",
    ),
    "inputs/accidents.csv": ("accidents", "select *", f"{_DEVICES} and occurred_at < '2024-05-13'"),
    "inputs/state_page.csv": (
        "state_page",
        "select *",
        "state in ('AK', 'IA') and line in ('4', '19.2') and year between '1991' and '1998'",
    ),
    "inputs/financials.csv": ("financials", "select *", f"{_COMPANIES} and year <= '1998'"),
    "inputs/net_premiums.csv": ("net_premiums", "select *", f"{_COMPANIES} and year <= '1998'"),
    "inputs/policy_years.csv": ("policy_years", "select *", "policy_id <= 'synthetic-000600'"),
    "daily/telematics/13.csv": (
        "telematics",
        _READINGS,
        f"{_DEVICES} and recorded_at like '2024-05-13%'",
    ),
    "14.csv": ("telematics", _READINGS, f"{_DEVICES} and recorded_at like '2024-05-14%'"),
}


def write_inputs(demo, folder):
    """Cut the demo's files down, and mark them so that they never pass for a user's data."""
    origins = {}
    for name, (source, columns, rows) in INPUT_FILES.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        whole = duckdb.read_csv(demo / f"{source}.csv", all_varchar=True)
        whole.query("whole", f"{columns} from whole where {rows}").write_csv(str(path))
        checksum = hashlib.sha256(path.read_bytes()).hexdigest()
        origins[checksum] = "public" if source == "schedule_p" else "synthetic"
    for name in ("inputs", "daily"):
        (folder / name / "lossmart-origins.json").write_text(json.dumps(origins), encoding="utf-8")
    (folder / "inputs/lossmart.yml").write_text(CONFIG, encoding="utf-8")


def record(checkout, name):
    # The database remembers where its scored files were, so the folder's name must be neutral.
    folder = Path(tempfile.gettempdir(), f"lossmart-{name}")
    folder.mkdir()
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve() / "src")}

    def python(*arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, cwd=folder, env=environment)

    def lossmart(*arguments):
        python("-m", "lossmart", *arguments)

    package = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))
    command_module = package["project"]["scripts"]["lossmart"].partition(":")[0]
    public = json.loads(python(Path(interface.__file__).resolve(), command_module))
    lossmart("demo-data", "demo")
    write_inputs(folder / "demo", folder)
    lossmart("build", "--input", "inputs")
    lossmart("score", "--input", "daily")

    # The release also scores the further day, in a copy, to give the prices that are expected.
    shutil.copyfile(folder / "lossmart.duckdb", folder / "further.duckdb")
    further_day = Path(shutil.copy(folder / "14.csv", folder / "daily/telematics"))
    lossmart("score", "--input", "daily", "--database", "further.duckdb")
    further_day.unlink()
    (folder / "expected").mkdir()
    with duckdb.connect(folder / "further.duckdb", read_only=True) as session:
        for table in ("scored_trips", "scored_devices"):
            rows = session.sql(f"from telematics.{table}")
            rows.write_parquet(str(folder / f"expected/{table}.parquet"))

    project = yaml.safe_load((checkout / "dbt_project.yml").read_text(encoding="utf-8"))
    public["settings"] = project["vars"]
    public["tables"] = interface.tables(folder / "lossmart.duckdb")
    public["macros"] = interface.macros(folder / "lossmart.duckdb")
    public["export files"] = {}
    for file_format in ("parquet", "csv", "xlsx"):
        lossmart("export", file_format, "--format", file_format)
        files = (folder / file_format).iterdir()
        public["export files"][file_format] = sorted(path.name for path in files)
    public["export dictionary"] = {
        part: duckdb.read_parquet(str(folder / f"parquet/dictionary.{part}.parquet")).columns
        for part in ("tables", "columns")
    }

    stored = Path(__file__).parent / name
    stored.mkdir(exist_ok=True)
    (stored / "public.json").write_bytes(json.dumps(public, indent=1).encode() + b"\n")
    pack(folder, stored / "files.tar.xz")
    shutil.rmtree(folder)


def pack(folder, path):
    with tarfile.open(path, "w:xz") as archive:
        for kept in ("lossmart.duckdb", "inputs", "daily", "14.csv", "expected"):
            archive.add(folder / kept, kept, filter=_without_owner)


def _without_owner(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


if __name__ == "__main__":
    record(Path(sys.argv[1]), sys.argv[2])
