"""How a build's time and memory grow with ten times the papers' data."""

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import duckdb

from benchmarks.timing import Comparison, Run, measure_command
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs


@dataclass(frozen=True)
class Sizes:
    analysis: str
    inputs: list[str]
    scales: tuple[int, int]
    memory_limit: str


FLEETS = Sizes("telematics", ["telematics", "accidents"], (9, 88), "4GB")
MARKETS = Sizes("diversification", ["state_page", "financials"], (9, 90), "6GB")


def growth(
    sizes: Sizes, folder: Path, environment: Mapping[str, str], builds: dict[str, Run]
) -> Comparison:
    """LOSSMART_BENCH_DATA names a folder that keeps the inputs, which take minutes to write."""
    kept = Path(os.environ.get("LOSSMART_BENCH_DATA", folder)).absolute()
    runs = {}
    # The first build only compiles the kernels.
    for scale in (1, *sizes.scales):
        inputs, output = kept / f"{sizes.analysis}_{scale}", folder / "grown.duckdb"
        if not (inputs / "lossmart-origins.json").exists():
            write_demo_inputs(inputs, sizes.inputs, scale, CRASH_FLEET_INPUTS)
        command = [sys.executable, "-m", "lossmart", "build", "--only", sizes.analysis]
        command += ["--input", str(inputs), "--output", str(output)]
        command += ["--set", f"memory_limit={sizes.memory_limit}"]
        run = measure_command(command, folder, environment)
        with duckdb.connect(output, read_only=True) as built:
            ((rows,),) = built.sql("select max(rows_read) from audit.inputs").fetchall()
        output.unlink()
        if scale in sizes.scales:
            runs[f"{rows / 1e6:.1f} million rows"] = run
        print(f"{rows:,} rows: {run.seconds:.0f} s, {run.peak_bytes / 1e9:.2f} GB", file=sys.stderr)
    builds |= {f"{sizes.analysis}, {rows}, {sizes.memory_limit}": run for rows, run in runs.items()}
    (few, small), (many, large) = runs.items()
    task = f"Building {sizes.analysis} from {many}"
    return Comparison(task, f"Lossmart, from {few}", small.seconds, large.seconds, 1 / 11)
