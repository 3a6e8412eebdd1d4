"""What a log is told of a long step."""

from functools import partial

import duckdb
import pandas as pd
import pytest

from lossmart.catalog.inputs import INPUTS
from lossmart.cli.progress import ProgressBar
from lossmart.intake.reading import read_input
from lossmart.intake.supply import files_of_input
from lossmart.numerics.progress import Progress, reporting_to
from lossmart.numerics.shards import Shards
from lossmart.numerics.threads import map_on_threads
from lossmart.telematics import select_hmm


def lines_of(capsys, *loops):
    """Each loop is the seconds that each of its items takes."""
    now = [0]
    with ProgressBar(lambda: now[0]) as bar, reporting_to(partial(bar.on_progress, "hmm_fits")):
        for items in loops:
            progress = Progress(len(items))
            for seconds in items:
                now[0] += seconds
                progress.advance()
    return capsys.readouterr().err.splitlines()


def test_a_long_loop_says_the_time_left_now_and_then(capsys):
    assert lines_of(capsys, [10] * 5) == [
        "  hmm fits: 40% done, about 30 s left",
        "  hmm fits: 80% done, about 10 s left",
    ]
    assert lines_of(capsys, [600] * 2) == ["  hmm fits: 50% done, about 10 min left"]


def test_a_short_loop_says_nothing_and_each_loop_has_its_own_clock(capsys):
    assert lines_of(capsys, [1] * 5, [], [1000], [20] * 2) == [
        "  hmm fits: 50% done, about 20 s left"
    ]


def test_a_wait_for_other_steps_is_not_taken_for_the_pace(capsys):
    assert lines_of(capsys, [60] + [0.1] * 99) == ["  hmm fits: 4% done, about 10 s left"]


def test_work_on_other_threads_is_counted_and_none_outside_the_step():
    shares = []
    with reporting_to(shares.append):
        assert map_on_threads(Progress(4).counting(abs), [-1, -2, 3, 4], 2) == [1, 2, 3, 4]
    Progress(1).advance()
    assert shares == [0, 0.25, 0.5, 0.75, 1]


def test_a_loop_within_another_is_not_taken_for_it():
    shares = []
    with reporting_to(shares.append):
        Shards([1, 2]).map(lambda _: Shards([1, 2, 3]).map(abs))
    assert shares == [0, 0.5, 1]


def test_fitting_each_number_of_states_rises_steadily_to_the_end():
    shares = []
    with reporting_to(shares.append):
        select_hmm([0, 0, 1, 1] * 20, min_hidden_states=1, max_hidden_states=3, hmm_starts=1)
    assert shares[-4:] == pytest.approx([0, 1 / 6, 3 / 6, 1])


@pytest.mark.parametrize("name", ["accidents.csv", "accidents.csv.gz", "accidents.parquet"])
def test_reading_a_file_counts_its_rows(tmp_path, name):
    rows = pd.DataFrame({"device_id": range(200_000), "occurred_at": "2024-01-01 08:00"})
    (rows.to_parquet if "parquet" in name else rows.to_csv)(tmp_path / name, index=False)
    files, shares = files_of_input("accidents", tmp_path, tmp_path), []
    with reporting_to(shares.append):
        read_input(duckdb.connect(), INPUTS["accidents"], files, "accidents", 0)
    assert shares == sorted(shares)
    assert shares[-1] > 0.7
