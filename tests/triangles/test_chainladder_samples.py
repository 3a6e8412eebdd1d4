"""Every triangle that the chainladder package ships is read in place, and equals its own."""

import json
from collections import defaultdict
from pathlib import Path

import chainladder
import numpy as np
import pytest

from lossmart.catalog.columns import squashed
from lossmart.catalog.inputs.schedule_p import CAS_LINES
from lossmart.errors import LossmartError
from tests.support.triangle_files import Triangles

DATA = Path(chainladder.__file__).parent / "utils" / "data"
#: prism.csv is a list of claims.
SAMPLES = sorted(path.stem for path in DATA.glob("*.csv") if path.stem != "prism")

_VALUES = ["abc", "genins", "liab", "mortgage", "mw2008", "mw2014", "ukmotor"]
_PRISM = "basis: incremental, columns: {closed_claims: closedPaidCount}"
MAPPINGS = {
    **dict.fromkeys(_VALUES, "columns: {paid_loss: values}"),
    **{name: _PRISM for name in SAMPLES if name.startswith("prism_")},
    **dict.fromkeys(["cc_sample", "ia_sample"], "columns: {incurred_loss: loss}"),
    **dict.fromkeys(["friedland_us_auto", "friedland_uspp"], "columns: {line: Scenario}"),
    **dict.fromkeys(
        ["friedland_qs", "friedland_xol"], "columns: {incurred_loss: Net Reported Claims}"
    ),
    "raa": "columns: {incurred_loss: values}",
    # The package calls these cumulative, though they fall as increments do.
    "m3ir5": "basis: cumulative, columns: {paid_loss: values}",
}
#: What the package's columns hold, as its sources describe them.
MEASURES = {
    "paid_loss": ["paid", "Paid", "Paid Claims", "CumPaidLoss", "values"],
    "incurred_loss": [
        *["incurred", "Incurred", "Reported Claims", "Case Incurred", "Net Reported Claims"],
        *["IncurLoss", "IncurredLosses", "loss"],
    ],
    "case_reserve": ["Case Outstanding"],
    "reported_claims": ["Reported", "Reported Claim Counts", "reportedCount"],
    "closed_claims": ["Closed", "Closed Claim Counts", "closedPaidCount"],
    "earned_premium": ["Earned Premium", "Premium", "EarnedPremNet"],
    "exposure": ["exposure", "Payroll"],
}


def read(folder, name, mapping):
    return Triangles(folder, {}, f"files: {json.dumps(str(DATA / f'{name}.csv'))}, {mapping}")


def peer_cells(triangle, column):
    """The package stores zero as missing, so only other amounts can be compared."""
    values = triangle[column].set_backend("numpy").values[:, 0]
    starts, ages = triangle.origin.to_timestamp(how="start").date, list(triangle.development)
    index = [tuple(" ".join(label.split()) for label in row) for row in triangle.index.to_numpy()]
    return {
        (index[book], starts[origin], ages[age]): values[book, origin, age]
        for book, origin, age in zip(*np.nonzero(np.nan_to_num(values)), strict=True)
    }


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_equals_the_packages_triangle(tmp_path, name):
    found = read(tmp_path, name, MAPPINGS.get(name, ""))
    peer = chainladder.load_sample(name).incr_to_cum().val_to_dev()
    measures = {header: measure for measure, own in MEASURES.items() for header in own}
    measures |= {"values": "incurred_loss"} if name == "raa" else {}
    compared = [column for column in peer.columns if column in measures]
    assert compared
    is_cas = name.startswith("clrd")
    lines = {squashed(line): line for line in found.distinct("line")} | CAS_LINES
    for column in compared:
        ours = defaultdict(float)
        for row in found.used:
            # The package adds up the CAS's insurers that share a name.
            book = (row["insurer_name"],) * is_cas + (row["line"],) * (len(peer) > 1)
            ours[book, row["origin_date"], row["age_months"]] += row[measures[column]] or 0
        theirs = {}
        for (book, *cell), amount in peer_cells(peer, column).items():
            book = (*book[:-1], lines[squashed(book[-1])]) if len(peer) > 1 else ()
            theirs[book, *cell] = amount * (1000 if is_cas else 1)
        assert {cell for cell, amount in ours.items() if amount} == theirs.keys()
        np.testing.assert_allclose([ours[cell] for cell in theirs], list(theirs.values()), 1e-12)


@pytest.mark.parametrize("name", MAPPINGS)
def test_a_sample_that_needs_a_mapping_says_so(tmp_path, name):
    with pytest.raises(LossmartError, match=r"in lossmart\.yml"):
        read(tmp_path, name, "")


def test_the_manual_counts_the_samples_that_need_no_mapping():
    manual = (Path(__file__).parents[2] / "docs" / "triangles.md").read_text(encoding="utf-8")
    count = f"Of its {len(SAMPLES)} triangle files, {len(SAMPLES) - len(MAPPINGS)} need no mapping"
    assert count in " ".join(manual.split())
