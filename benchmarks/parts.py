"""The parts of the benchmark, and the files that they share."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path

import duckdb

from benchmarks import (
    claims,
    decoding,
    device_prices,
    discounts,
    diversification,
    group_time,
    law,
    poisson,
    premiums,
    reading,
    recommended,
    release,
    reserve_estimates,
    reserves,
    scale,
    scoring,
    small_build,
    telematics,
)
from benchmarks.timing import Comparison, Run, measure_command
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from lossmart.demo.insurers import PAPERS_SCALE
from tests.support.commands import CHECKOUT

# At this scale the crash fleet has as many readings as the telematics paper's.
_PAPERS_FLEET = 9
_QUICK_FLEET = 2


class Bench:
    """One run. A quick one takes smaller fleets and markets, and leaves out the lesser ratios."""

    def __init__(self, folder: Path, is_quick: bool) -> None:
        self.folder, self.is_quick = folder, is_quick
        self.builds: dict[str, Run] = {}
        paths = os.pathsep.join([str(CHECKOUT / "src"), str(CHECKOUT)])
        self.environment = os.environ | {"PYTHONPATH": paths}

    @cached_property
    def rivals(self) -> release.Rivals:
        return release.Rivals(self.folder / "rivals", self.environment, self.builds)

    @cached_property
    def fleet(self) -> Path:
        """It has no accidents, so that a build simulates them as the paper does."""
        size = _QUICK_FLEET if self.is_quick else _PAPERS_FLEET
        written = write_demo_inputs(self.folder / "fleet", ["telematics"], size, CRASH_FLEET_INPUTS)
        return written["telematics"]

    def build(self, title: str, analysis: str, inputs: Path) -> Path:
        command = [sys.executable, "-m", "lossmart", "build", "--input", ".", "--only", analysis]
        self.builds[title] = measure_command(command, inputs, self.environment)
        return inputs / "lossmart.duckdb"


def _demo(bench: Bench) -> Iterator[Comparison]:
    yield from bench.rivals.demo()
    if not bench.is_quick:
        with duckdb.connect(bench.rivals.database, read_only=True) as demo:
            yield from reserves.comparisons(demo)


def _experiment(bench: Bench) -> Iterator[Comparison]:
    with bench.fleet.open("rb") as file:
        readings = sum(1 for _ in file) - 1
    task = f"The paper's experiment, on {readings / 1e6:.1f} million readings"
    yield bench.rivals.analysis(task, "telematics", bench.fleet.parent)
    if not bench.is_quick:
        yield from poisson.comparisons(bench.rivals.database)


def _telematics(bench: Bench) -> Iterator[Comparison]:
    if not bench.is_quick:
        command = [sys.executable, "-m", "benchmarks.loss_model"]
        run = measure_command(command, bench.folder, bench.environment)
        bench.builds["20 iterations with losses"] = run
    yield from telematics.comparisons(bench.fleet, bench.is_quick)


def _diversification(bench: Bench) -> Iterator[Comparison]:
    size, market = 1 if bench.is_quick else PAPERS_SCALE, bench.folder / "diversification"
    write_demo_inputs(market, ["state_page", "financials"], size)
    database = bench.build(f"Diversification at scale {size}", "diversification", market)
    with duckdb.connect(database, read_only=True) as built:
        yield from diversification.comparisons(built)


def _law(bench: Bench) -> Iterator[Comparison]:
    market = bench.folder / "law"
    write_demo_inputs(market, ["state_page", "financials", "net_premiums"], law.SCALE)
    yield bench.rivals.analysis("The law study, at the paper's size", "law", market)
    if not bench.is_quick:
        with duckdb.connect(bench.rivals.database, read_only=True) as built:
            yield from law.comparisons(built)


def _discounts(bench: Bench) -> Iterator[Comparison]:
    if not discounts.DATA.exists():
        print(f"Skipping discounts: there is no {discounts.DATA}. Set LOSSMART_TEST_DATA.")
        return

    def policies(copies: int) -> Path:
        (folder := bench.folder / f"policies_{copies}").mkdir()
        discounts.french_policies(copies).to_csv(folder / "policy_years.csv", index=False)
        return folder

    yield bench.rivals.analysis("Discounts on the French policies", "discounts", policies(1))
    if not bench.is_quick:
        bench.build("Discounts on ten times as many", "discounts", policies(10))
        yield from discounts.comparisons()


def _premiums(bench: Bench) -> Iterator[Comparison]:
    premiums.write_book(book := bench.folder / "premiums")
    bench.build("Premiums, a million policy-years", "discounts", book)
    yield from premiums.comparisons()


def _scoring(bench: Bench) -> Iterator[Comparison]:
    size = 0.1 if bench.is_quick else scoring.SCALE
    return scoring.comparisons(bench.folder / "scoring", bench.environment, size)


def _growth(sizes: scale.Sizes) -> Callable[[Bench], Iterable[Comparison]]:
    return lambda bench: [scale.growth(sizes, bench.folder, bench.environment, bench.builds)]


PARTS: dict[str, Callable[[Bench], Iterable[Comparison]]] = {
    "demo": _demo,
    "experiment": _experiment,
    "law": _law,
    "discounts": _discounts,
    "reading": lambda bench: reading.comparisons(bench.fleet),
    "telematics": _telematics,
    "decoding": lambda bench: decoding.comparisons(bench.fleet),
    "scoring": _scoring,
    "diversification": _diversification,
    "small_build": lambda bench: small_build.comparisons(bench.folder / "small", bench.environment),
    "recommended": lambda _: recommended.comparisons(),
    "reserve_estimates": lambda _: reserve_estimates.comparisons(),
    "claims": lambda b: claims.comparisons(b.folder / "claims", b.environment, b.builds),
    "group_time": lambda _: group_time.comparisons(),
    "device_prices": lambda _: device_prices.comparisons(),
    "premiums": _premiums,
    "large_fleet": _growth(scale.FLEETS),
    "large_market": _growth(scale.MARKETS),
}
QUICK_PARTS = (
    *("demo", "experiment", "law", "discounts"),
    *("reading", "telematics", "decoding", "scoring"),
)
