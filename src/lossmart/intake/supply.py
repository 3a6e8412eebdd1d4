"""Where an input's rows come from. This module loads quickly, and parses no rows."""

import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from lossmart.catalog.columns import plain_name
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, Config, InputConfig, load_config
from lossmart.intake.connections import shown_database
from lossmart.intake.discovery import display_name, find_files
from lossmart.intake.layout import Origin
from lossmart.intake.origins import checksum, read_origins


@dataclass(frozen=True, kw_only=True)
class InputFile:
    """A file of an input, or a table that was copied into one."""

    path: Path
    #: What messages and `audit.inputs` call it.
    name: str
    checksum: str
    origin: Origin
    config: InputConfig
    is_table: bool = False


def files_of_input(
    name: str, folder: Path, scratch: Path, given: Config | None = None
) -> list[InputFile]:
    """Return the files that the folder holds of an input. Copies of tables go into `scratch`.

    `given` stands in for the folder's `lossmart.yml`.
    """
    config = (given or load_config(folder)).of(name)
    if config.database is None:
        paths, origins = find_files(folder, name, config), read_origins(folder)
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(lambda path: _input_file(folder, path, config, origins), paths))
    from lossmart.intake.databases import copy_from_database

    label = f"{shown_database(config.database)} [{config.table or 'query'}]"
    # The reader takes some facts from a file's name, such as the measure of bare years.
    path = _new_path(scratch, plain_name(config.table or "") or name)
    copy_from_database(config, folder, path, label)
    return [_copied_table(path, label, config)]


def file_of_rows(
    name: str, rows: object, label: str, scratch: Path, folder: Path | None = None
) -> InputFile:
    """Copy a table into a Parquet file, in batches, so that it is read like any other file.

    Parameters
    ----------
    name : str
        The input that the rows belong to, such as `schedule_p`.
    rows : object
        A pandas or Polars frame, an Arrow table or reader, or a DuckDB relation.
    label : str
        What messages and `audit.inputs` call the table.
    scratch : Path
        The folder that receives the copy. The caller deletes it.
    folder : Path, optional
        An input folder, whose `lossmart.yml` maps the table's columns.

    Returns
    -------
    InputFile
        The copy. Its checksum does not depend on how the rows were split into batches.

    Raises
    ------
    LossmartError
        If `rows` is not a table, or cannot be read.
    """
    from lossmart.intake.tables import copy_table

    config = (Config() if folder is None else load_config(folder)).of(name)
    path = _new_path(scratch, name)
    copy_table(rows, path, label, config.decimal_mark)
    return _copied_table(path, label, config)


def _input_file(
    folder: Path, path: Path, config: InputConfig, origins: Mapping[str, Origin]
) -> InputFile:
    name = display_name(folder, path)
    try:
        if path.exists() and not path.is_file():
            raise LossmartError(f"{name} is not a regular file.")
        digest = checksum(path)
    except OSError as error:
        raise LossmartError(f"{name} cannot be read: {error.strerror}.") from None
    origin = origins.get(digest, "user")
    return InputFile(path=path.absolute(), name=name, checksum=digest, origin=origin, config=config)


def _new_path(scratch: Path, stem: str) -> Path:
    scratch.mkdir(parents=True, exist_ok=True)
    return Path(tempfile.mkdtemp(prefix="table_", dir=scratch), f"{stem}.parquet").absolute()


def _copied_table(path: Path, label: str, config: InputConfig) -> InputFile:
    for column, given in config.columns.items():
        if given.from_path:
            raise LossmartError(
                f"{label} has no path, but {CONFIG_FILE} takes {column} from one. Name a column "
                'instead, or give its "value:".'
            )
    return InputFile(
        path=path, name=label, checksum=checksum(path), origin="user", config=config, is_table=True
    )
