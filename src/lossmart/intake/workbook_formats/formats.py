"""Tell a workbook's format from its content, and ask that format's module."""

import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from xml.etree.ElementTree import ParseError

from lossmart.errors import LossmartError
from lossmart.intake.limits import UNPACKED_WORKBOOK_BYTES
from lossmart.intake.workbook_formats import ods, xls, xlsb, xlsx
from lossmart.intake.workbook_formats.markup import SheetMarkup

_ZIP_SIGNATURE = b"PK\x03\x04"


def is_workbook(path: Path) -> bool:
    """Return whether the file begins as a workbook does. Many an `.xls` file is really text."""
    return _signature(path) in (_ZIP_SIGNATURE, xls.SIGNATURE)


def refuse_unsafe(path: Path, name: str) -> None:
    """Raise an error if the workbook would fill the memory. Errors call it `name`."""
    if _signature(path) == _ZIP_SIGNATURE:
        with _archive(path, name) as (archive, module):
            module.refuse_large_sheets(archive, name)


def sheet_markup(path: Path, sheet: str) -> SheetMarkup:
    """Return the markup of a sheet. The last one is remembered, since it is asked for again."""
    status = path.stat()
    return _markup(path, sheet, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=1)
def _markup(path: Path, sheet: str, version: tuple[int, ...]) -> SheetMarkup:
    if _signature(path) == xls.SIGNATURE:
        return xls.read_markup(path, sheet)
    with _archive(path, path.name) as (archive, module):
        markup: SheetMarkup = module.read_markup(archive, sheet, path.name)
    return markup


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


@contextmanager
def _archive(path: Path, name: str) -> Iterator[tuple[zipfile.ZipFile, ModuleType]]:
    with zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > UNPACKED_WORKBOOK_BYTES:
            raise LossmartError(
                f"{name} unpacks to more than the limit of {UNPACKED_WORKBOOK_BYTES >> 30} GB. "
                "Save its sheet as CSV."
            )
        parts = archive.namelist()
        module = next((one for one in (xlsx, xlsb, ods) if one.WORKBOOK_PART in parts), None)
        if module is None:
            raise LossmartError(f"{name} is an archive, but no workbook. Unpack it.")
        try:
            yield archive, module
        except (ParseError, LookupError, ValueError, struct.error) as error:
            raise OSError(f"it is damaged ({error})") from error
