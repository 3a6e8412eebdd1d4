"""The kernel for large files gives what the general path gives."""

import gzip
import random
import re
from datetime import datetime, timedelta

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from lossmart.catalog.inputs.claims import CLAIMS
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.errors import LossmartError
from lossmart.intake import rows
from lossmart.intake.layout import Dialect, Source, TimeForm
from lossmart.intake.plain import choice, kernels, pieces
from lossmart.intake.values import cleaned, convert
from tests.support.files import Read, mistyped, write

TIME, SPEED, DATE = TELEMATICS.columns[1], TELEMATICS.columns[2], CLAIMS.columns[1]
TIMES = [
    "2024-02-29 08:30:15",
    "2023-12-31T23:59:59.25Z",
    "1/31/2024 12:05 AM",
    "13.2.1999 1:05:09 PM",
]
DATES = [
    "2024-02-29",
    "2011-01-10",
    "1955-10-01",
    "2002.3.4",
    "2030/11/11",
    "1900/1/31",
    "12/31/2099",
    "30.04.2023",
    "2-3-2021",
]
NUMBERS = ["0", "-0", "-12.5", "3,25", "0.000123456789", "123456789012345", "1.234", ""]
ORDERS = {
    None: kernels.NO_ORDER,
    "day_first": kernels.DAY_FIRST,
    "month_first": kernels.MONTH_FIRST,
}


@pytest.mark.parametrize(
    ("column", "form", "examples", "order", "mark"),
    [
        *((TIME, kernels.TIME, TIMES, order, ".") for order in ORDERS),
        *((DATE, kernels.DATE, DATES, order, ".") for order in ORDERS),
        *((SPEED, kernels.NUMBER, NUMBERS, None, mark) for mark in (".", ",", None)),
    ],
)
def test_a_cell_that_the_kernel_takes_has_the_value_that_sql_gives(
    monkeypatch, column, form, examples, order, mark
):
    monkeypatch.setattr(pieces, "_PIECE_ROWS", 1)
    rng = random.Random(0)
    dialect = Dialect(separator=";", header_row=1, lines_before_data=1, width=1)
    parser = pieces._Parser(dialect, mark, {0: pieces.PlainColumn(form, ORDERS[order])})

    def redrawn(digit):
        return str(rng.randrange(10)) if rng.random() < 0.15 else digit[0]

    taken = {}
    for _ in range(12_000):
        cell = re.sub(r"\d", redrawn, rng.choice(examples))
        cell = mistyped(cell, rng) if rng.random() < 0.7 else cell
        count, _, parsed = parser.parse(np.frombuffer(bytearray(f"{cell}\n".encode()), np.uint8))
        if count:
            taken[cell] = parsed[0][0].as_py()
    source = Source(column_name="", description="", time_form=TimeForm(format=order))
    texts = duckdb.from_arrow(pa.table({"cell": list(taken)}))
    texts = texts.select(f"cell, {cleaned('cell')} as text")
    in_sql = texts.select(f"cell, {convert(column, 'text', mark, source).value}").fetchall()
    assert len(taken) > 300
    assert taken == dict(in_sql)


@pytest.fixture
def both_ways(tmp_path, monkeypatch):
    """Read files in general and in small pieces, compare, and count the kernel's rows."""

    def outcome(declared):
        try:
            found = Read(tmp_path, declared=declared)
        except LossmartError as error:
            return str(error)
        return vars(found)

    def compare(declared, files):
        write(tmp_path, files)
        expected, plain_rows, read_ahead = outcome(declared), [], rows.read_ahead

        def counting(batches):
            for batch in read_ahead(batches):
                plain_rows.append(len(batch.rows) if batch.is_plain else 0)
                yield batch

        monkeypatch.setattr(choice, "_LARGE_BYTES", 0)
        monkeypatch.setattr(choice, "_LARGE_BYTES_WITH_ORDER", 0)
        monkeypatch.setattr(pieces, "_PIECE_ROWS", 20)
        monkeypatch.setattr(pieces, "_WINDOW_BYTES", 1500)
        monkeypatch.setattr(rows, "read_ahead", counting)
        assert outcome(declared) == expected
        return expected, sum(plain_rows)

    return compare


def readings(rng, separator):
    written = rng.choice(["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H:%M:%S"])
    yield [
        "device_id",
        "remark",
        "recorded_at",
        rng.choice(["speed_mph", "Speed (km/h)"]),
        "accel_x",
    ]
    for row in range(400):
        time = datetime(2024, 5, 12, 23, 55) + timedelta(seconds=row)
        numbers = [f"{rng.uniform(0, 90):.1f}", rng.choice(["", f"{rng.gauss(0, 1):.3f}"])]
        numbers = [number.replace(".", "," if separator == ";" else ".") for number in numbers]
        remark = rng.choice(["", "café", f'"a{separator}b"', "5'2\""])
        yield [f"car-{row // 30:02}", remark, time.strftime(written), *numbers]


def transactions(rng, separator):
    written = rng.choice(["%Y-%m-%d", "%m/%d/%Y"])
    yield ["claim_id", "line", "accident_date", "transaction_date", "Paid ($000)", "close_date"]
    for _ in range(400):
        day = datetime(2020, 1, 1) + timedelta(days=rng.randrange(900))
        dates = [(day + timedelta(days=later)).strftime(written) for later in (0, 40, 70)]
        paid = f"{rng.gauss(1, 9):.2f}".replace(".", "," if separator == ";" else ".")
        line = rng.choice(["Auto", "AUTO", '"Home"', "", "n/a"])
        yield [f"CL{rng.randrange(99):04}", line, *dates[:2], paid, rng.choice(["", dates[2]])]


def damaged(cells, header, rng):
    one = rng.randrange(len(cells))
    odd = rng.choice(
        ["", " ", "x", '"a\nb"', '"a""b"', '"a"b', "\ufeff1", mistyped(cells[one], rng)]
    )
    return rng.choice(
        [[], header, cells[:-1], [*cells, ""], *3 * [[*cells[:one], odd, *cells[one + 1 :]]]]
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_file_has_the_same_rows_and_messages_either_way(both_ways, seed):
    rng = random.Random(seed)
    declared, invented = [(TELEMATICS, readings), (CLAIMS, transactions)][seed % 2]
    separator, end = rng.choice(",;\t"), rng.choice(["\n", "\r\n"])
    header, *table = invented(rng, separator)
    for row in rng.sample(range(len(table)), 4):
        table[row] = damaged(table[row], header, rng)
    table.insert(rng.randrange(len(table)), rng.choice(table))
    lines = ["An extract", *(separator.join(cells) for cells in [header, *table])]
    content = (end.join(lines) + rng.choice(["", end, f"{end}Source: ours{end}"])).encode()
    files = {f"{declared.name}.csv": gzip.compress(content) if seed % 3 == 0 else content}
    found, plain_rows = both_ways(declared, files)
    assert len(found["rows"]) > 390
    assert 150 < plain_rows < len(found["rows"])


ROWS = [f"car-01,2024-05-06 08:{row // 60:02}:{row % 60:02},{row % 50}" for row in range(300)]
HEADER = "device_id,recorded_at,speed_mph"


@pytest.mark.parametrize(
    ("text", "plain_rows"),
    [
        (HEADER, 0),
        ("\r".join([HEADER, *ROWS]), 0),
        ("\n".join([f"\ufeff{HEADER}", *ROWS, ""]), 300),
        ("\n".join([HEADER, *ROWS[:100], f'"{ROWS[100]}', *ROWS[101:105]]), 80),
        ("\n".join([HEADER, *ROWS[:100], f"car-01,{'1' * 900},1", *ROWS[100:], ""]), 260),
    ],
    ids=["a header alone", "returns", "a byte-order mark", "an open quotation", "a long cell"],
)
def test_odd_files_are_read_alike(both_ways, text, plain_rows):
    assert both_ways(TELEMATICS, {"telematics.csv": text})[1] >= plain_rows


def test_a_device_may_come_from_the_files_name(both_ways):
    text = "\n".join([HEADER, *ROWS, ""]).replace("device_id,", "").replace("car-01,", "")
    config = "inputs: {telematics: {columns: {device_id: {from_path: file}}}}"
    files = {"telematics/van.csv": text, "lossmart.yml": config}
    found, plain_rows = both_ways(TELEMATICS, files)
    assert plain_rows == 300
    assert {row["device_id"] for row in found["rows"]} == {"van"}


def test_a_quotation_that_outlasts_the_window_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(choice, "_LARGE_BYTES", 0)
    monkeypatch.setattr(pieces, "_WINDOW_BYTES", 1500)
    text = "\n".join([HEADER, *ROWS[:100], '"', *ROWS[100:]])
    with pytest.raises(LossmartError, match="after line 101: a row is longer than"):
        Read(tmp_path, {"telematics.csv": text}, declared=TELEMATICS)
