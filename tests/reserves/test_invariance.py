"""Results depend on the data alone: not on its unit or order, nor on the number of threads."""

import numpy as np
import pandas as pd

from tests.support.commands import assert_same_table, build

# Insurers whose amounts cancel, whose kinks tie, or who are simply large.
INSURERS = ["13943", "18228", "10874", "38237", "1767", "86", "620", "7080", "1538", "2135"]
AMOUNTS = ["incurred_loss", "paid_loss", "earned_premium"]


def test_cents_order_and_threads_change_nothing(tmp_path, demo):
    cells = demo.frame("from core.schedule_p where insurer_id in ?", INSURERS)
    cells[AMOUNTS] = (cells[AMOUNTS] * 0.00137).round(2)
    builds = []
    for threads in (1, 4):
        folder = tmp_path / str(threads)
        folder.mkdir()
        cells.sample(frac=1, random_state=threads).to_csv(folder / "schedule_p.csv", index=False)
        builds.append(
            build(folder, "--input", ".", "--only", "reserves", "--set", f"threads={threads}")
        )
    for table in set(builds[0].tables()) - {"audit.build", "audit.inputs"}:
        assert_same_table(*builds, table)

    for query in (
        "select hindsight_beta from reserves.reserve_hindsight where scope_id in ?",
        "select chain_ladder_reserve / booked_reserve from reserves.reserve_benchmark "
        "where insurer_id in ? and abs(booked_reserve) > 1e-6",
        "select beta from reserves.reserve_bias where scope_id in ?",
        "select kink_year from reserves.reserve_fits where scope_id in ?",
    ):
        select, _, rest = query.partition(" from ")
        ordered = f"{select} from (from {rest} order by all)"
        in_cents, whole = (b.frame(ordered, INSURERS).astype(float) for b in (builds[0], demo))
        assert np.isfinite(whole).any(axis=None)
        pd.testing.assert_frame_equal(in_cents, whole, rtol=1e-6, atol=1e-9, obj=query)
