"""The stored macro, from a read-only connection in a process that imports only DuckDB."""

import json
import os
import shutil
import sys
from pathlib import Path

import duckdb
import numpy as np
import pytest

from tests.support.commands import succeeds

SCRIPT = """
import duckdb, json, sys
session = duckdb.connect(sys.argv[1], read_only=True)
query = "select ratio_before, ratio_after, risk_before, risk_after from diversification."
moves = json.loads(sys.argv[2])
print(json.dumps([session.execute(query + "what_if(?, ?, ?, ?)", m).fetchone() for m in moves]))
assert "lossmart" not in sys.modules
"""
MEASURES = ["ratio_before", "ratio_after", "risk_before", "risk_after"]


@pytest.mark.parametrize("path", ["", str(Path(sys.prefix, "old-duckdb"))], ids=["new", "old"])
def test_it_agrees_with_the_candidates(tmp_path, demo, path):
    candidates = demo.frame("from diversification.expansion_candidates order by all")[::23]
    assert 0 < (candidates.weight_before > 0).sum() < len(candidates)
    moves = candidates[["insurer_id", "state", "line", "share"]].to_json(orient="values")
    renamed = shutil.copy(demo.database, tmp_path / "renamed.db")
    environment = os.environ | {"PYTHONPATH": path}
    printed = succeeds(sys.executable, "-c", SCRIPT, renamed, moves, env=environment)
    np.testing.assert_allclose(json.loads(printed), candidates[MEASURES], rtol=1e-9)


def test_it_takes_a_tables_columns(demo):
    rows = demo.frame("""
        select moves.ratio_after as expected, scored.ratio_after
        from (from diversification.expansion_candidates order by all limit 12) as moves,
            diversification.what_if(insurer_id, state, line, share) as scored
    """)
    assert len(rows) == 12
    np.testing.assert_allclose(rows.ratio_after, rows.expected, rtol=1e-9)


def test_moving_nothing_and_moving_all(demo):
    query = "from diversification.what_if('GSYNTH0001', 'wi', 'homeowners', ?)"
    nothing, everything = (demo.frame(query, share).iloc[0] for share in (0, 1))
    assert nothing.ratio_after == pytest.approx(nothing.ratio_before)
    assert everything.ratio_after == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("G0", "WI", "Homeowners", 0.05), 'no insurer "G0"'),
        (("GSYNTH0001", "XX", "Homeowners", 0.05), 'no state "XX"'),
        (("GSYNTH0001", "WI", "Homeowners", 5), "from 0 to 1"),
        (("GSYNTH0001", "WI", "Homeowners", None), "from 0 to 1"),
    ],
)
def test_a_mistake_is_named(demo, arguments, message):
    with pytest.raises(duckdb.Error, match=message):
        demo.rows("select count(*) from diversification.what_if(?, ?, ?, ?)", *arguments)
