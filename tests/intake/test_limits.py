"""Past a limit, the refusal is clear, and comes before the memory is filled."""

import gzip
import io
import resource
import subprocess
import zipfile

import duckdb
import pandas as pd
import pytest

from tests.support.commands import LOSSMART
from tests.support.files import HEADER, write
from tests.support.forms import as_workbook
from tests.support.models import telematics_models


def endless_line():
    return gzip.compress(b"x" * 2**24) * 256


def swollen_workbook():
    content = io.BytesIO(as_workbook(Data=[HEADER.split(",")]))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings2.xml", "w") as part,
    ):
        for _ in range(65):
            part.write(bytes(2**24))
    return content.getvalue()


def far_cell():
    return as_workbook(lambda book: book["Data"].cell(2**20, 2**14, 1), Data=[HEADER.split(",")])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (endless_line, "longer than the limit of 2 MB"),
        (lambda: HEADER + ",x" * 20_000, "20,007 columns, and the limit is 20,000"),
        (swollen_workbook, "unpacks to more than the limit of 1 GB"),
        (far_cell, "reaches row 1,048,576 and column 16,384"),
        (lambda: f"{HEADER}\n1,A,1814,2014,1,1,1\n1,A,2014,2014,1,1,1", "a span of 150 years"),
    ],
)
def test_a_file_past_a_limit_is_refused_within_two_gigabytes(tmp_path, content, message):
    done = subprocess.run(
        [LOSSMART, "check", "--input", write(tmp_path, {"schedule_p.csv": content()})],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31)),
        capture_output=True,
        text=True,
    )
    assert done.stderr.startswith("Error: schedule_p.csv")
    assert message in done.stderr


def test_an_endless_trip_is_refused():
    times = pd.date_range("2024-05-06", periods=40, freq="200s")
    readings = pd.DataFrame({"device_id": "pool", "recorded_at": times, "speed_mph": 30})
    assert len(telematics_models(readings, max_trip_hours=3)["trip_spans"]) == 1
    with pytest.raises(duckdb.Error, match="device pool drives for 2 hours without a stop"):
        telematics_models(readings, max_trip_hours=2)["trip_spans"]
