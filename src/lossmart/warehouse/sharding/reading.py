"""Have the workers read the readings, with the account and the errors of one machine.

These are the steps of `intake.reading`, each where its rows are.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.errors import LossmartError
from lossmart.intake.config import load_config
from lossmart.intake.discovery import display_name, find_files
from lossmart.intake.faults import LoadedInput
from lossmart.intake.layout import FileLayout
from lossmart.intake.origins import read_origins
from lossmart.intake.positions.speeds import forget_positions
from lossmart.intake.reading_warnings import states_its_unit, warnings_from
from lossmart.intake.review import Review
from lossmart.intake.rows import create_table
from lossmart.intake.sampling import note_sparse_sampling
from lossmart.intake.supply import InputFile
from lossmart.warehouse.mirror import Mirror
from lossmart.warehouse.sharding import parts
from lossmart.warehouse.sharding.dispatch import READINGS, Dispatch
from lossmart.warehouse.sharding.parts import DeviceRange, Loaded, Part, Reader, SharedFile
from lossmart.warehouse.sharding.tasks import StoredShard

# Only to guess how many files make a task.
_BYTES_PER_ROW_OF_TEXT, _BYTES_PER_PACKED_ROW = 50, 8


def shared_files(dispatch: Dispatch, folder: Path, mirror: Mirror | None) -> list[InputFile] | None:
    """Return the folder's files of readings, unread here, or None if the workers lack any."""
    config = load_config(folder).of(TELEMATICS.name)
    paths = find_files(folder, TELEMATICS.name, config)
    if paths and mirror and all(path in mirror.objects for path in paths):
        places = [mirror.objects[path] for path in paths]
    elif paths and not mirror and dispatch.cluster.sees(paths):
        places = [(str(path.absolute()), path.stat().st_size) for path in paths]
    else:
        return None
    files = [
        SharedFile(
            path=_last_names(path),
            name=display_name(folder, path),
            checksum="",
            origin="user",
            config=config,
            place=place,
            size=size,
        )
        for path, (place, size) in zip(paths, places, strict=True)
    ]
    origins = read_origins(folder)
    return [
        replace(file, checksum=digest, origin=origins.get(digest, "user"))
        for file, digest in zip(
            files, dispatch.cluster.results(parts.checksum_of, files), strict=True
        )
    ]


def read_on_workers(
    dispatch: Dispatch,
    session: DuckDBPyConnection,
    files: Sequence[InputFile],
    table: str,
    settings: TelematicsSettings,
) -> list[FileLayout]:
    """Do what `read_input` does, but leave in `table` only the rows that the audit lists."""
    reader = Reader(
        store=dispatch.store,
        memory_limit=settings.memory_limit,
        max_rejected_share=settings.max_rejected_share,
    )
    # Of two duplicates, the one in the file whose name comes first is kept.
    by_name = sorted(files, key=lambda file: file.name)
    shared = [_shared(dispatch, file, number) for number, file in enumerate(by_name)]
    batches = list(enumerate(_batches(shared, settings.readings_per_shard)))
    loads: list[Loaded] = dispatch.cluster.results(reader.load, batches)

    layouts = [layout for load in loads for layout in load.layouts]
    _refuse_faults(dispatch, session, table, files, loads, settings.max_rejected_share)
    if not settings.store_positions:
        forget_positions(session, table, layouts)

    found = _of_whole_devices(dispatch, session, reader, loads, settings.readings_per_shard)
    keys = [part.key for part in found]
    dispatch.parts = [
        StoredShard(dispatch.store, number, {READINGS: [key]}) for number, key in enumerate(keys)
    ]

    def ask(query: str, parameters: list[object]) -> list[tuple[Any, ...]]:
        answers = dispatch.cluster.results(partial(reader.ask, query, parameters), keys)
        return [row for rows in answers for row in rows]

    review = Review(session, parts.TABLE, layouts)
    note_sparse_sampling(review, ask)
    stated = {layout.file for layout in layouts if states_its_unit(layout, files[0].config)}
    driving = [row for part in found for row in part.driving]
    warnings = {one.file: (one.note,) for one in warnings_from(driving, stated)}

    read = {file: counts.read for load in loads for file, counts in load.counts.items()}
    duplicates: Counter[str] = Counter()
    for part in found:
        duplicates.update(part.duplicates)
    return [
        replace(
            layout,
            notes=layout.notes + warnings.get(layout.file, ()),
            rows_read=read[layout.file],
            rows_duplicate=duplicates[layout.file],
        )
        for layout in review.layouts
    ]


def _last_names(path: Path) -> Path:
    return Path(path.absolute().parent.name, path.name)


def _shared(dispatch: Dispatch, file: InputFile, number: int) -> SharedFile:
    """Copy a file that only this machine has into the store."""
    if isinstance(file, SharedFile):
        return file
    path = _last_names(file.path)
    key = dispatch.store.put(file.path, f"inputs/{number}/{path.as_posix()}")
    facts = vars(file) | {"path": path}
    return SharedFile(**facts, place=dispatch.store.place_of(key), size=file.path.stat().st_size)


def _batches(files: Sequence[SharedFile], readings: int) -> Iterator[list[SharedFile]]:
    """Yield the files in order, about a shard's worth at a time."""
    batch: list[SharedFile] = []
    total = 0.0
    for file in files:
        is_text = file.path.suffix.lower() in (".csv", ".tsv", ".txt", ".gpx")
        rows = file.size / (_BYTES_PER_ROW_OF_TEXT if is_text else _BYTES_PER_PACKED_ROW)
        if batch and total + rows > readings:
            yield batch
            batch, total = [], 0.0
        batch.append(file)
        total += rows
    yield batch


def _refuse_faults(
    dispatch: Dispatch,
    session: DuckDBPyConnection,
    table: str,
    files: Sequence[InputFile],
    loads: Sequence[Loaded],
    max_rejected_share: float,
) -> None:
    """Make the table of the faulty rows, and raise an error with all that stops a build."""
    by_file = {name: fault for load in loads for name, fault in load.faults.items()}
    faults = [by_file[file.name] for file in files if file.name in by_file]
    if errors := [load.error for load in loads if load.error]:
        raise LossmartError("\n".join([*faults, errors[0]]))
    create_table(session, TELEMATICS, table)
    if keys := [load.faulty_rows for load in loads if load.faulty_rows]:
        session.execute(f"insert into {table} by name {dispatch.scan(keys)}")
    layouts = [layout for load in loads for layout in load.layouts]
    loaded = LoadedInput(session, table, TELEMATICS, layouts)
    loaded.counts = {file: counts for load in loads for file, counts in load.counts.items()}
    faults += loaded.faults(max_rejected_share)
    faults += [fault for load in loads for fault in load.position_faults]
    if faults:
        raise LossmartError("\n".join(faults))


def _of_whole_devices(
    dispatch: Dispatch,
    session: DuckDBPyConnection,
    reader: Reader,
    loads: Sequence[Loaded],
    readings: int,
) -> list[Part]:
    """Regroup the parts that share a device, or all of them if speeds come from positions."""
    layouts = [layout for load in loads for layout in load.layouts]
    has_positions = any(layout.gives("latitude") for layout in layouts)
    counts = pa.concat_tables(
        load.devices.append_column("part", pa.repeat(number, len(load.devices)))
        for number, load in enumerate(loads)
        if load.devices is not None
    )
    session.register("device_counts", counts)
    found = session.sql(f"""
        with moved as (
            from device_counts where part in (
                select part from device_counts
                qualify {has_positions} or count(*) over (partition by device_id) > 1
            )
        ),
        ranges as (
            select
                device_id, (sum(sum(rows)) over (order by device_id) - sum(rows)) // {readings} as n
            from moved group by device_id
        )
        select min(device_id), max(device_id), list(distinct part order by part)
        from moved join ranges using (device_id) group by n order by n
    """).fetchall()
    session.unregister("device_counts")
    stored = [load.part for load in loads if load.part]
    ranges = [
        DeviceRange(number, first, last, [stored[place].key for place in places])
        for number, (first, last, places) in enumerate(found)
    ]
    steps = {file: step for load in loads for file, step in load.coarse_steps.items()}
    headed = [one.file for one in layouts if has_positions and one.gives("heading_degrees")]
    regroup = partial(reader.regroup, steps if has_positions else None, headed)
    moved = {key for one in ranges for key in one.keys}
    whole = [part for part in stored if part.key not in moved]
    return whole + dispatch.cluster.results(regroup, ranges)
