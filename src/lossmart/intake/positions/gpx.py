"""Read the track points of a GPX file as rows of text."""

from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

import pyarrow as pa

from lossmart.errors import LossmartError
from lossmart.intake.limits import LINE_BYTES

HEADERS = ("recorded_at", "latitude", "longitude")

_CHUNK_BYTES = 1 << 20
_BATCH_POINTS = 100_000


def gpx_batches(path: Path, name: str) -> Iterator[pa.Table]:
    """Yield the points' times and positions, with their lines. Errors call the file `name`."""
    track = _Track(name)
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            track.parse(chunk)
            if len(track.points) >= _BATCH_POINTS:
                yield track.take()
    track.parse(b"")
    if not track.has_times:
        raise LossmartError(
            f"{name}: it has no track point with a time. Export the recorded track, not a route."
        )
    yield track.take()


class _Track:
    def __init__(self, name: str) -> None:
        self.points: list[tuple[int, str, str, str]] = []
        self.has_times = False
        self._name = name
        self._bytes_read = 0
        self._point: tuple[int, str, str] | None = None
        self._time = ""
        self._is_in_time = False
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_entities

    def parse(self, chunk: bytes) -> None:
        """Take the next bytes. None at all mean the end of the file."""
        try:
            self._parser.Parse(chunk, not chunk)
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise LossmartError(f"{self._name} is not a whole GPX file: {error}.") from None
        self._bytes_read += len(chunk)
        if max(self._bytes_read - self._parser.CurrentByteIndex, len(self._time)) > LINE_BYTES:
            raise self._refusal(f"a tag or a time is longer than {LINE_BYTES >> 20} MB")

    def take(self) -> pa.Table:
        """Return the points that were read since the last call."""
        columns = {"line": pa.array([point[0] for point in self.points], pa.int64())}
        for position in range(len(HEADERS)):
            cells = [point[position + 1] for point in self.points]
            columns[f"cell_{position}"] = pa.array(cells, pa.string())
        self.points = []
        return pa.table(columns)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "trkpt":
            line = self._parser.CurrentLineNumber
            self._point, self._time = (
                (line, attributes.get("lat", ""), attributes.get("lon", "")),
                "",
            )
        self._is_in_time = name == "time" and self._point is not None and not self._time

    def _text(self, text: str) -> None:
        if self._is_in_time:
            self._time += text

    def _end(self, tag: str) -> None:
        self._is_in_time = False
        if self._point and tag.rpartition(":")[2] == "trkpt":
            line, latitude, longitude = self._point
            self.points.append((line, self._time.strip(), latitude, longitude))
            self.has_times |= bool(self._time.strip())
            self._point = None

    def _refuse_entities(self, *_: object) -> None:
        # Entities can expand without limit, and no GPX file needs one.
        raise self._refusal("it declares an XML entity, which GPX does not use")

    def _refusal(self, cause: str) -> LossmartError:
        return LossmartError(f"{self._name}, line {self._parser.CurrentLineNumber:,}: {cause}.")
