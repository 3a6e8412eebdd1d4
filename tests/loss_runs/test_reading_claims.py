"""What the reader counts once, asks about and refuses in a loss run."""

import pytest

from lossmart.catalog.inputs import INPUTS
from tests.support.files import Read

HEADER = "claim_id,accident_date,transaction_date,paid_loss\n"
NEUTRAL = HEADER.replace("transaction", "valuation")
SNAPSHOT = HEADER.replace("transaction", "as_of")
FIRST, SECOND = "A,2021-03-05,2021-06-01,100\n", "A,2021-03-05,2022-06-01,20\n"
THIRD = "B,2021-04-01,2023-06-01,3\n"


def read(folder, *texts, config=""):
    files = {f"claims/{number}.csv": text for number, text in enumerate(texts)}
    files["lossmart.yml"] = f"inputs: {{claims: {{{config}}}}}"
    return Read(folder, files, declared=INPUTS["claims"])


def notes(found):
    return " ".join(note for layout in found.layouts for note in layout.notes)


@pytest.mark.parametrize(
    ("texts", "paid", "note"),
    [
        ([FIRST * 2], 200, ""),
        ([FIRST * 2 + SECOND] * 2, 220, "3 of its transactions repeat claims/0.csv"),
        ([FIRST + SECOND, SECOND + THIRD], 123, "1 of its transactions repeat"),
        ([FIRST + SECOND, FIRST * 2 + SECOND + THIRD], 223, "2 of its transactions repeat"),
        ([FIRST, SECOND], 120, ""),
    ],
)
def test_equal_payments_count_and_repeated_files_do_not(tmp_path, texts, paid, note):
    found = read(tmp_path, *(HEADER + text for text in texts))
    assert (sum(found.kept("paid_loss")), found.faults) == (paid, [])
    assert note in notes(found) if note else not notes(found)


def test_a_transaction_id_tells_payments_apart(tmp_path):
    header = f"transaction_id,{HEADER}"
    found = read(tmp_path, f"{header}1,{FIRST}1,{FIRST}", f"{header}2,{FIRST}")
    assert (found.kept("transaction_id"), found.faults) == (["1", "2"], [])


RISING = "".join(f"{c},2021-03-05,202{y}-06-01,{y * 10}\n" for c in range(15) for y in (1, 2, 3))
FALLING = RISING.replace(",30\n", ",5\n")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([NEUTRAL + FIRST + SECOND], '"basis: incremental" for transactions'),
        ([HEADER + FIRST, SNAPSHOT + SECOND], "its money would count twice"),
        ([HEADER + (FIRST + SECOND + THIRD) * 2], "every transaction is there twice"),
        ([HEADER + FIRST + SECOND, HEADER + FIRST + SECOND.replace("20\n", "25\n")], "differ on"),
        ([HEADER + RISING], '"paid_loss: {basis: cumulative}"'),
        ([SNAPSHOT + FALLING], '"paid_loss: {basis: incremental}"'),
        ([HEADER.replace("paid_loss", "Paid to date") + FIRST], "looks like totals to date"),
        ([SNAPSHOT + FIRST + FIRST.replace("100", "5")], "line 2 and claims/0.csv, line 3 both"),
        ([HEADER + FIRST, HEADER.replace("paid", "incurred") + SECOND], "the same amounts"),
        ([HEADER + FIRST + "B,1821-01-01,2021-01-01,1\n"], "line 3 has the accident_date 1821"),
        ([HEADER + FIRST.replace("100", "2e11")], "line 2: an amount is above the limit"),
    ],
)
def test_what_would_change_money_stops_the_build(tmp_path, texts, message):
    assert message in "\n".join(read(tmp_path, *texts).faults)


def test_a_line_has_one_spelling(tmp_path):
    lines = ["AUTO", "Auto", "Auto.", "\uff21uto", "2.1", "21"]
    found = read(tmp_path, f"line,{HEADER}" + "".join(f"{n},{n}{FIRST}" for n in lines))
    assert found.kept("line") == ["Auto"] * 4 + ["2.1", "21"]


def test_a_stated_basis_stands_with_a_note(tmp_path):
    found = read(tmp_path, NEUTRAL + RISING, config="basis: incremental")
    assert (found.faults, found.layouts[0].basis) == ([], "incremental")
    assert "paid_loss looks like totals to date" in notes(found)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (HEADER + "A,2021-03-05,2021-01-01,40\n", "left out: 1, with 40.00 paid"),
        (HEADER.replace("paid_loss", "amount") + FIRST, "its claims are only counted"),
        (f"status,{HEADER}Litigated,{FIRST}", '"Litigated" is neither open nor closed'),
        (HEADER + THIRD, "the transactions only on 2023-06-01"),
    ],
)
def test_what_may_mislead_is_noted(tmp_path, text, note):
    assert note in notes(read(tmp_path, text))


@pytest.mark.parametrize(("last", "is_noted"), [("2022-01-20", False), ("2031-12-20", True)])
def test_a_date_long_after_all_others_is_noted(tmp_path, last, is_noted):
    rows = [f"{claim},2021-01-05,2021-{claim % 12 + 1:02}-20,{claim}\n" for claim in range(120)]
    found = read(tmp_path, HEADER + "".join(rows) + f"X,2021-01-05,{last},5\n")
    assert ("stop on 2021-12-20, but for 1 that" in notes(found)) == is_noted
