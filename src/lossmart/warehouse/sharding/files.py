"""A sharded model's rows: Parquet files in FOLDER/MODEL/shard=N."""

import glob
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from lossmart.warehouse.database import literal


@dataclass(frozen=True)
class Shard:
    folder: Path
    number: int

    def place_of(self, model: str) -> Path:
        return self.folder / model / f"shard={self.number}"

    def read(self, model: str, columns: Sequence[str] | None) -> pa.Table:
        """In the order in which the model gave its rows. A split may leave several files."""
        parts = []
        for path in sorted(self.place_of(model).glob("*.parquet")):
            with pa.OSFile(str(path)) as file:
                parts.append(pyarrow.parquet.ParquetFile(file).read(columns))
        return pa.concat_tables(parts)

    def write(self, model: str, rows: pa.Table | pa.RecordBatchReader) -> None:
        with (
            self.draft_of(model) as draft,
            pa.OSFile(str(draft), "wb") as file,
            pyarrow.parquet.ParquetWriter(file, rows.schema) as writer,
        ):
            for batch in rows.to_batches(1 << 17) if isinstance(rows, pa.Table) else rows:
                writer.write_batch(batch)

    @contextmanager
    def draft_of(self, model: str) -> Iterator[Path]:
        """A worker that is killed leaves no half file, and another may redo its shard."""
        place = self.place_of(model)
        place.mkdir(parents=True, exist_ok=True)
        draft = place / f"{uuid.uuid4().hex}.draft"
        yield draft
        draft.replace(place / "part.parquet")


def scan(folder: Path, pattern: str) -> str:
    """Return SQL that reads the files. The folder's name may hold what looks like a pattern."""
    files = Path(glob.escape(str(folder)), pattern)
    return f"select * from read_parquet({literal(files)}, hive_partitioning = false)"
