"""Small input files, and the reader without dbt around it."""

import tempfile
from pathlib import Path

import duckdb
import numpy as np

from lossmart.catalog.inputs.schedule_p import SCHEDULE_P
from lossmart.errors import LossmartError
from lossmart.intake.reading import try_reading
from lossmart.intake.supply import files_of_input
from tests.support.simulation import planted_schedule_p

HEADER = "insurer_id,line,accident_year,report_year,incurred_loss,paid_loss,earned_premium"


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def small_input(folder, insurer_id="1"):
    triangles = planted_schedule_p(np.random.default_rng(0), np.full(10, 0.9), lines=2)
    text = triangles.assign(insurer_id=insurer_id).to_csv(index=False)
    return write(folder, {"schedule_p.csv": text})


def mistyped(text, rng):
    for _ in range(rng.randrange(4)):
        position = rng.randrange(len(text) + 1)
        typed = rng.choice([*"019-+._:, \teETZnx", ""])
        text = text[:position] + typed + text[position + rng.randrange(2) :]
    return text


class Read:
    def __init__(self, folder, files=None, max_rejected_share=0.01, declared=SCHEDULE_P):
        with tempfile.TemporaryDirectory() as scratch, duckdb.connect() as session:
            found = files_of_input(declared.name, write(folder, files or {}), Path(scratch))
            result = try_reading(session, declared, found, "input_rows", max_rejected_share)
            if len({layout.path for layout in result.layouts}) < len(found):
                raise LossmartError("\n".join(result.faults))
            loaded = result.loaded
            self.layouts, self.faults, self.counts = result.layouts, result.faults, loaded.counts
            self.rejections = [r for file in self.counts for r in loaded.rejections(file, None)]
            self.unreadable_cells = [
                cell for file in self.counts for cell in loaded.unreadable_cells(file, None)
            ]
            ordered = session.table("input_rows").order("source_file, source_line")
            self.rows = ordered.to_arrow_table().to_pylist()

    def kept(self, *columns):
        rows = [row for row in self.rows if row["status"] == "kept"]
        if len(columns) == 1:
            return [row[columns[0]] for row in rows]
        return [tuple(row[name] for name in columns or HEADER.split(",")) for row in rows]
