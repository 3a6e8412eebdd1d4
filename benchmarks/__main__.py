"""`python -m benchmarks [--quick] [PART ...]` runs the named parts, or all of them."""

import argparse
import json
import os
import platform
import re
import tempfile
from dataclasses import asdict
from pathlib import Path

import psutil

from benchmarks.parts import PARTS, QUICK_PARTS, Bench
from benchmarks.timing import Comparison, Run
from lossmart import __version__
from lossmart.cli.tables import table_lines
from tests.support.commands import CHECKOUT

RESULTS = CHECKOUT / "target" / "benchmarks.json"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--quick", action="store_true", help="the headline ratios, on less data")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    asked = parser.parse_args()
    if not set(asked.parts) <= set(PARTS):
        parser.error(f"The parts are {', '.join(PARTS)}.")
    found: list[Comparison] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), asked.quick)
        for part in asked.parts or (QUICK_PARTS if asked.quick else PARTS):
            for comparison in PARTS[part](bench):
                print(f"{comparison.task}: {comparison.ratio:.3g}", flush=True)
                found.append(comparison)
                _save(found, bench.builds, asked.quick)
    _print_tables(found, bench.builds)


def _save(found: list[Comparison], builds: dict[str, Run], is_quick: bool) -> None:
    results = {
        "hardware": _hardware(),
        "is_quick": is_quick,
        "comparisons": [asdict(each) | {"ratio": each.ratio} for each in found],
        "builds": [
            {"build": name, "seconds": run.seconds, "peak_bytes": run.peak_bytes}
            for name, run in builds.items()
        ],
    }
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text(json.dumps(results, indent=2) + "\n", encoding="utf-8")


def _print_tables(found: list[Comparison], builds: dict[str, Run]) -> None:
    totals = [
        (name, round(run.seconds, 1), round(run.peak_bytes / 1e9, 2))
        for name, run in builds.items()
    ]
    rows = [
        (
            each.task,
            each.peer,
            round(each.peer_seconds, 4),
            round(each.our_seconds, 4),
            float(f"{each.ratio:.3g}"),
            "" if each.target is None else f"{each.target:.3g}",
        )
        for each in found
    ]
    print("", *table_lines(["build", "seconds", "peak GB"], totals), "", _hardware(), "", sep="\n")
    headers = ["task", "peer", "peer, s", "Lossmart, s", "ratio", "target"]
    print(*table_lines(headers, rows), "", f"The same figures are in {RESULTS}.", sep="\n")


def _hardware() -> str:
    described = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", described.read_text() if described.exists() else "")
    return (
        f"{names[0] if names else platform.processor()} ({platform.machine()}), "
        f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}, Lossmart {__version__}"
    )


main()
