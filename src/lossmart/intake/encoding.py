"""Find a text file's encoding, and prove that the whole file decodes."""

import codecs
import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE
from lossmart.intake.limits import LINE_BYTES

FALLBACK_ENCODING = "cp1252"

_CHUNK_BYTES = 1 << 20
# Enough for the longest header: four rows of thousands of columns.
_HEAD_CHUNKS = 4
_TAIL_CHARACTERS = 1 << 16
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class TextScan:
    """A text file's encoding, and its start and its end as text."""

    encoding: str
    head: str
    #: The last lines, whole.
    tail: str


def is_gzip(path: Path) -> bool:
    """Return whether the file is compressed."""
    # By content: browsers unpack downloads without renaming them.
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def scan_text(path: Path, name: str, given: str | None) -> TextScan:
    """Decode the whole file, in the `given` encoding if it has no byte-order mark."""
    head = next(_chunks(path, name), b"")
    marked = next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None)
    known = marked or given or _unmarked_utf16(head)
    if not known and b"\0" in head[:1024]:
        raise LossmartError(
            f"{name} is not a text file: it holds NUL bytes. Save it as CSV, xlsx or Parquet."
        )
    encoding = known or "utf-8"
    scan = _decoded(path, name, encoding)
    # Some UTF-8 beside other bytes is a mixture, which no single code page reads rightly.
    if not (scan or known or _has_utf8_characters(path, name)):
        encoding = FALLBACK_ENCODING
        scan = _decoded(path, name, encoding)
    if not scan:
        raise LossmartError(
            f"{name}, line {_first_undecodable_line(path, encoding):,}: this is not valid "
            f'{encoding} text. Save the file as UTF-8, or give its "encoding:" in {CONFIG_FILE}.'
        )
    return scan


def _chunks(path: Path, name: str) -> Iterator[bytes]:
    """Yield the file's bytes in chunks, and refuse a line that is too long."""
    offset = line_start = 0
    with gzip.open(path) if is_gzip(path) else path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            end = b"\n" if b"\n" in chunk else b"\r"
            first, last = chunk.find(end), chunk.rfind(end)
            if offset + (len(chunk) if first < 0 else first) - line_start > LINE_BYTES:
                raise LossmartError(
                    f"{name}: the line at byte {line_start:,} is longer than the limit of "
                    f"{LINE_BYTES >> 20} MB. Is this a table, with one row a line?"
                )
            line_start = line_start if last < 0 else offset + last + 1
            offset += len(chunk)
            yield chunk


def _decoded(path: Path, name: str, encoding: str) -> TextScan | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    head = before = last = ""
    try:
        for number, chunk in enumerate(_chunks(path, name)):
            before, last = last, decoder.decode(chunk)
            if number < _HEAD_CHUNKS:
                head += last
        decoder.decode(b"", final=True)
    except UnicodeError:
        return None
    tail = before + last
    if len(tail) > _TAIL_CHARACTERS:
        tail = "".join(tail[-_TAIL_CHARACTERS:].splitlines(keepends=True)[1:])
    return TextScan(encoding, head.lstrip("\ufeff"), tail)


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high_bytes in (("utf-16-le", head[1:200:2]), ("utf-16-be", head[0:200:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def _first_undecodable_line(path: Path, encoding: str) -> int:
    opener = gzip.open if is_gzip(path) else open
    try:
        with opener(path, "rt", encoding=encoding, errors="replace") as file:
            return next((n for n, line in enumerate(file, 1) if "\ufffd" in line), 1)
    except UnicodeError:  # UTF-16 without a mark fails before it reads anything.
        return 1


def _has_utf8_characters(path: Path, name: str) -> bool:
    return any(not chunk.decode("utf-8", "ignore").isascii() for chunk in _chunks(path, name))
