"""What a log is told of a long step."""

from functools import partial

from lossmart.cli.progress import ProgressBar
from lossmart.numerics.progress import Progress, reporting_to
from lossmart.numerics.threads import map_on_threads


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


def test_work_on_other_threads_is_counted_and_none_outside_the_step():
    shares = []
    with reporting_to(shares.append):
        assert map_on_threads(Progress(4).counting(abs), [-1, -2, 3, 4], 2) == [1, 2, 3, 4]
    Progress(1).advance()
    assert shares == [0, 0.25, 0.5, 0.75, 1]
