"""Where the data behind a result came from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lossmart.catalog.analyses import ANALYSES, inputs_of
from lossmart.catalog.inputs import INPUTS
from lossmart.report.reader import Reader
from lossmart.report.wording import counted, listed

_ORIGIN_WORDS = {"synthetic": "synthetic", "public": "real public", "user": "user-supplied"}


@dataclass(frozen=True)
class Source:
    """The origin of a result's data, and how the report words it."""

    #: Any of `public`, `synthetic`, `user` and `simulated`, as in an export's dictionary.
    origins: tuple[str, ...]
    label: str
    detail: str = ""
    #: The word to stamp on a result that does not describe the real world.
    stamp: str = ""

    @classmethod
    def of_origins(cls, origins: Collection[str], detail: str = "") -> "Source":
        """Describe data of these origins."""
        words = [word for origin, word in _ORIGIN_WORDS.items() if origin in origins]
        label = f"{listed(words).capitalize()} data" if words else "Data of unrecorded origin"
        stamp = "Synthetic" if "synthetic" in origins else ""
        return cls(tuple(sorted(origins)), label, detail, stamp)

    def with_simulated_accidents(self) -> "Source":
        """Describe the same data, with accidents that were simulated."""
        label = f"Simulated accidents, on {self.label.lower()}"
        return Source((*self.origins, "simulated"), label, self.detail, "Simulated")


def source_of_table(reader: Reader, table: str) -> Source:
    """Describe the data behind one of the analysis's tables."""
    return source_of(reader, ANALYSES[reader.analysis].inputs_of_table(table))


def source_of(reader: Reader, inputs: Sequence[str]) -> Source:
    """Describe the files that the analysis's build read for these inputs."""
    if _were_replaced(reader, inputs):
        origins = set()
        if reader.setting("input_dir") is None:
            origins = {INPUTS[name].demo_origin for name in inputs if not INPUTS[name].has_seed}
        return Source.of_origins(origins, "a later build read other files for these inputs")
    read = [reader.inputs[name] for name in sorted(inputs) if name in reader.inputs]
    return Source.of_origins(
        {origin for row in read for origin in row.origins},
        "; ".join(f"{row.input}, {counted(row.size or 0, 'row')}" for row in read),
    )


def has_data(reader: Reader, table: str) -> bool:
    """Tell whether one of the analysis's tables was built from an input that it needs."""
    analysis = ANALYSES[reader.analysis]
    needed = set(analysis.inputs_of_table(table)) & set(analysis.needs)
    if needed & reader.inputs.keys():
        return True
    # Rows that come from a seed alone say nothing of the user's data.
    if needed and all(INPUTS[name].has_seed for name in needed):
        return False
    # A later build of another analysis may have taken the input out of `audit.inputs`.
    return reader.row_if_present(f"from {analysis.name}.{table} limit 1") is not None


def _were_replaced(reader: Reader, inputs: Sequence[str]) -> bool:
    """Tell whether a later `--only` build put another folder's files into `audit.inputs`."""
    if reader.build is None:
        return False
    for later in reader.builds[reader.builds.index(reader.build) + 1 :]:
        reread = inputs_of([name for name in later.analyses if name in ANALYSES])
        is_other_folder = later.settings.get("input_dir") != reader.setting("input_dir")
        if is_other_folder and set(inputs) & set(reread):
            return True
    return False
