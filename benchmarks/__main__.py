"""`python -m benchmarks [PART ...]` runs the named parts, or all of them."""

import json
import os
import platform
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckdb
import psutil

from benchmarks import (
    claims,
    device_prices,
    discounts,
    diversification,
    experiment,
    group_time,
    law,
    poisson,
    premiums,
    reading,
    recommended,
    reserve_estimates,
    reserves,
    scale,
    scoring,
    small_build,
    telematics,
)
from benchmarks.timing import Comparison, Run, measure_command
from lossmart import __version__
from lossmart.cli.tables import table_lines
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from lossmart.demo.insurers import PAPERS_SCALE

PARTS = (
    "small_build",
    "reserves",
    "recommended",
    "reserve_estimates",
    "claims",
    "reading",
    "telematics",
    "device_prices",
    "experiment",
    "diversification",
    "law",
    "group_time",
    "discounts",
    "premiums",
    "scoring",
    "large_fleet",
    "large_market",
)


def main() -> None:
    parts = sys.argv[1:] or PARTS
    if not set(parts) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    builds: dict[str, Run] = {}
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            (
                found.task,
                found.peer,
                round(found.peer_seconds, 4),
                round(found.our_seconds, 4),
                float(f"{found.peer_seconds / found.our_seconds:.3g}"),
            )
            for found in _measure(set(parts), Path(folder), builds)
        ]
    totals = [
        (k, round(run.seconds, 1), round(run.peak_bytes / 1e9, 2)) for k, run in builds.items()
    ]
    print(*table_lines(["build", "seconds", "peak GB"], totals), "", sep="\n")
    print(_hardware(), end="\n\n")
    print(*table_lines(["task", "peer", "peer, s", "Lossmart, s", "ratio"], rows), sep="\n")


def _hardware() -> str:
    described = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", described.read_text() if described.exists() else "")
    return (
        f"{names[0] if names else platform.processor()} ({platform.machine()}), "
        f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}, Lossmart {__version__}"
    )


def _measure(parts: set[str], folder: Path, builds: dict[str, Run]) -> Iterator[Comparison]:
    checkout = str(Path(__file__).resolve().parents[1])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels"), "PYTHONPATH": checkout}
    if "small_build" in parts:
        yield from small_build.comparisons(folder / "small_build", os.environ)
    if "recommended" in parts:
        yield from recommended.comparisons()
    if "reserves" in parts:
        for name in ("Demo, compiling the kernels", "Demo, again"):
            command = [sys.executable, "-m", "lossmart", "build", "--full-refresh"]
            builds[name] = measure_command(command, folder, environment)
        with duckdb.connect(folder / "lossmart.duckdb", read_only=True) as demo:
            yield from reserves.comparisons(demo)
        yield from poisson.comparisons(folder / "lossmart.duckdb")
    if "reserve_estimates" in parts:
        yield from reserve_estimates.comparisons()
    if "claims" in parts:
        yield from claims.comparisons(folder / "claims", environment, builds)
    if parts & {"reading", "telematics", "experiment"}:
        # Without accidents, so that a build simulates them.
        (fleet,) = write_demo_inputs(
            folder / "fleet", ["telematics"], experiment.SCALE, CRASH_FLEET_INPUTS
        ).values()
    if "reading" in parts:
        yield from reading.comparisons(fleet)
    if "experiment" in parts:
        command = [sys.executable, "-m", experiment.__name__, str(fleet.parent)]
        builds["The paper's experiment"] = run = measure_command(command, folder, environment)
        stages = [(stage, round(seconds, 1)) for stage, seconds in json.loads(run.printed).items()]
        print(*table_lines(["stage of the experiment", "seconds"], stages), "", sep="\n")
        yield from poisson.comparisons(folder / "experiment.duckdb")
    if "telematics" in parts:
        command = [sys.executable, "-m", "benchmarks.loss_model"]
        builds["20 iterations with losses"] = measure_command(command, folder, environment)
        yield from telematics.comparisons(fleet)
    for name, module, size, inputs in (
        ("diversification", diversification, PAPERS_SCALE, ["state_page", "financials"]),
        ("law", law, law.SCALE, ["state_page", "financials", "net_premiums"]),
    ):
        if name in parts:
            write_demo_inputs(market := folder / name, inputs, size)
            builds[f"{name.capitalize()} at the paper's size"] = _build(name, market, environment)
            with duckdb.connect(market / "lossmart.duckdb", read_only=True) as built:
                yield from module.comparisons(built)
    if "group_time" in parts:
        yield from group_time.comparisons()
    if "discounts" in parts and not discounts.DATA.exists():
        print(f"Skipping discounts: there is no {discounts.DATA}. Set LOSSMART_TEST_DATA.")
    elif "discounts" in parts:
        for copies in (1, 10):
            (policies := folder / f"policies_{copies}").mkdir()
            discounts.french_policies(copies).to_csv(policies / "policy_years.csv", index=False)
            run = _build("discounts", policies, environment)
            builds[f"Discounts, {copies} x the French policies"] = run
        yield from discounts.comparisons()
    if "device_prices" in parts:
        yield from device_prices.comparisons()
    if "premiums" in parts:
        premiums.write_book(book := folder / "premiums")
        builds["Premiums, a million policy-years"] = _build("discounts", book, environment)
        yield from premiums.comparisons()
    if "scoring" in parts:
        yield from scoring.comparisons(folder / "scoring", environment)
    for part, sizes in (("large_fleet", scale.FLEETS), ("large_market", scale.MARKETS)):
        if part in parts:
            yield scale.growth(sizes, folder, environment, builds)


def _build(analysis: str, inputs: Path, environment: dict[str, str]) -> Run:
    command = [sys.executable, "-m", "lossmart", "build", "--input", ".", "--only", analysis]
    return measure_command(command, inputs, environment)


main()
