"""A loss run becomes yearly triangles, beside the chainladder package on the same file.

`python -m benchmarks.claims TRANSACTIONS` runs it at another size.
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from pathlib import Path

import duckdb
import numpy as np

from benchmarks.timing import Comparison, Run, measure_command

TRANSACTIONS = 5_000_000
_DATE_FORMAT = "%Y-%m-%d"

# Seconds, CPU seconds, and each cell's paid loss and case reserve.
_Result = tuple[float, float, list[list[float]]]


def comparisons(
    folder: Path, environment: Mapping[str, str], builds: dict[str, Run], size: int = TRANSACTIONS
) -> Iterator[Comparison]:
    """Each side has its own process, and is timed after its imports, from the file to the cells.

    Lossmart also checksums the file, checks every row, and counts the reported claims.
    """
    folder.mkdir(exist_ok=True)
    _write_transactions(folder / "claims.csv", size)
    results = {}
    for side in ("chainladder", "lossmart"):
        command = [sys.executable, "-m", "benchmarks.claims", side]
        builds[f"Loss run to triangles, {side}"] = run = measure_command(
            command, folder, environment
        )
        results[side] = json.loads(run.printed)
    np.testing.assert_allclose(results["lossmart"][2], results["chainladder"][2], rtol=1e-9)
    yield Comparison(
        f"{size / 1e6:g} million transactions to yearly triangles",
        f"chainladder {version('chainladder')}, with pandas.read_csv",
        results["chainladder"][0],
        results["lossmart"][0],
    )


def _write_transactions(path: Path, size: int) -> None:
    """Invent five transactions a claim, in four lines and ten years, in the order of a ledger."""
    duckdb.sql(f"""
        with drawn as (
            select row, row // 5 as claim, date '2014-01-01' + (hash(claim) % 3650)::integer as day
            from range({size}) as rows (row)
        )
        select
            format('CL{{:08d}}', claim) as claim_id,
            ['Auto', 'Home', 'Liability', 'Property'][1 + (hash(claim, 1) % 4)::integer] as line,
            day as accident_date,
            day + (hash(row, 2) % (1 + least(1500, date '2023-12-31' - day)))::integer
                as transaction_date,
            hash(row, 3) % 1000000 / 100 as paid_loss,
            ((hash(row, 4) % 1000000)::integer - 400000) / 100 as case_reserve
        from drawn order by transaction_date, row
    """).write_csv(str(path))


def _with_chainladder() -> _Result:
    import chainladder
    import pandas as pd

    measures = ["paid_loss", "case_reserve"]
    started, worked = time.perf_counter(), time.process_time()
    changes = chainladder.Triangle(
        pd.read_csv("claims.csv"),
        origin="accident_date",
        development="transaction_date",
        columns=measures,
        index="line",
        origin_format=_DATE_FORMAT,
        development_format=_DATE_FORMAT,
        cumulative=False,
    )
    triangles = changes.grain("OYDY").incr_to_cum()
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - worked
    cells = np.moveaxis(triangles.set_backend("numpy").values, 1, -1).reshape(-1, len(measures))
    return seconds, cpu_seconds, cells[~np.isnan(cells[:, 0])].tolist()


def _with_lossmart() -> _Result:
    import lossmart.intake.reading  # noqa: F401
    from lossmart.intake.supply import files_of_input
    from tests.support.models import Models

    files: dict[str, object] = {"policies": []}
    models, here = Models(files=files), Path.cwd()
    started, worked = time.perf_counter(), time.process_time()
    files["claims"] = files_of_input("claims", here, here)
    triangles = models.ref("claim_triangles").order("line, origin_date, age_months")
    cells = triangles.select("paid_loss, case_reserve").fetchall()
    return time.perf_counter() - started, time.process_time() - worked, list(map(list, cells))


def _main(argument: str) -> None:
    if not argument.isdigit():
        print(
            json.dumps({"chainladder": _with_chainladder, "lossmart": _with_lossmart}[argument]())
        )
        return
    builds: dict[str, Run] = {}
    checkout = Path(__file__).resolve().parents[1]
    environment = os.environ | {"PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'src'}"}
    with tempfile.TemporaryDirectory() as folder:
        (found,) = comparisons(Path(folder), environment, builds, int(argument))
    for name, run in builds.items():
        seconds, cpu_seconds, _ = json.loads(run.printed)
        print(f"{name}: {seconds:.2f} s, {cpu_seconds:.2f} CPU s, {run.peak_bytes / 1e9:.2f} GB")
    print(f"Ratio: {found.peer_seconds / found.our_seconds:.2f}")


if __name__ == "__main__":
    _main(sys.argv[1])
