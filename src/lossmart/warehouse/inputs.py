"""Where a build takes each input from, and the step that reads it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.supply import InputFile, file_of_rows, files_of_input
from lossmart.warehouse.manifest import Node
from lossmart.warehouse.mirror import Mirror
from lossmart.warehouse.sharding.joining import current_dispatch


@dataclass(frozen=True)
class Supply:
    """The inputs of one build. A table that is given by name stands over the folder's files."""

    folder: Path | None
    tables: Mapping[str, Any]
    #: For the demo's files, and for copies of tables.
    scratch: Path
    is_demo: bool
    #: Of the folder, if that is in a bucket.
    mirror: Mirror | None = None

    def files(self, name: str) -> list[InputFile]:
        """Return the files of an input, after writing any that do not exist yet."""
        self.scratch.mkdir(parents=True, exist_ok=True)
        if name in self.tables:
            label = f"{name} (given table)"
            return [file_of_rows(name, self.tables[name], label, self.scratch, self.folder)]
        if self.is_demo:
            return self._demo_files(name)
        if self.folder is None:
            return []
        if name == TELEMATICS.name and (dispatch := current_dispatch()):
            from lossmart.warehouse.sharding.reading import shared_files

            if shared := shared_files(dispatch, self.folder, self.mirror):
                return shared
        if self.mirror:
            self.mirror.fetch_input(name)
        return files_of_input(name, self.folder, self.scratch)

    def _demo_files(self, name: str) -> list[InputFile]:
        from lossmart.demo.files import DEMO_INPUTS, write_demo_inputs

        if name not in DEMO_INPUTS or INPUTS[name].has_seed:
            return []
        folder = self.scratch / f"demo_{name}"
        write_demo_inputs(folder, [name])
        return files_of_input(name, folder, self.scratch)


def check_inputs(names: Sequence[str]) -> None:
    """Raise an error for the first name that is not an input."""
    for name in names:
        if name not in INPUTS:
            hint = did_you_mean(str(name), INPUTS) or f" Known: {', '.join(INPUTS)}."
            raise LossmartError(f'"{name}" is no input.{hint}')


def describe_files(files: Sequence[InputFile]) -> str:
    """Return a text that changes whenever these files would be read differently."""
    return json.dumps(
        [(file.name, file.checksum, file.origin, file.config.model_dump_json()) for file in files]
    )


def store_input(session: DuckDBPyConnection, node: Node, files: Sequence[InputFile]) -> None:
    """Make an input's model, and beside it the table that says how each file was read."""
    # Imported here, since a build with nothing to do should not wait for Arrow.
    from lossmart.intake.layout import FileLayout
    from lossmart.intake.reading import read_input
    from lossmart.numerics.records import to_arrow
    from lossmart.warehouse.storage import store_rows

    name = node.name.removeprefix("input_")
    settings = session.sql(f"from {node.beside('settings')}")
    if files and name == TELEMATICS.name and (dispatch := current_dispatch()):
        from lossmart.warehouse.sharding.reading import read_on_workers
        from lossmart.warehouse.wiring import settings_from

        layouts = read_on_workers(dispatch, session, files, node.relation, settings_from(settings))
    else:
        ((limit, keeps_positions),) = settings.select(
            "max_rejected_share, store_positions"
        ).fetchall()
        layouts = read_input(session, INPUTS[name], files, node.relation, limit, keeps_positions)
    store_rows(session, node.beside(f"{name}_files"), to_arrow(FileLayout, layouts))


def refuse_mixed_origins(files: Mapping[str, str], advice: str) -> None:
    """Raise an error if synthetic data would join a user's. `files` names one of each origin."""
    if {"user", "synthetic"} <= files.keys():
        raise LossmartError(
            f"{files['user']} is your data, and {files['synthetic']} is synthetic demo data. One "
            f"database never holds both. {advice}"
        )
