"""Where the data behind a result came from."""

from collections.abc import Sequence, Set

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.html.content import Source
from lossmart.report.html.reader import Reader
from lossmart.report.html.wording import counted, listed

_KINDS = {"synthetic": "synthetic", "public": "real public", "user": "user-supplied"}


def source_of(reader: Reader, inputs: Sequence[str]) -> Source:
    if _were_replaced(reader, inputs):
        # Imported here, since it loads all the generators.
        from lossmart.demo.files import DEMO_INPUTS

        is_demo = reader.setting("input_dir") is None
        origins = {DEMO_INPUTS[name].origin for name in inputs if is_demo}
        return _source(origins, "a later build read other files for these inputs")
    read = reader.rows_if_present(
        """
        select input, list(distinct origin) as origins, sum(rows_read) as size
        from audit.inputs where input in ? group by input order by input
        """,
        list(inputs),
    )
    return _source(
        {origin for row in read for origin in row.origins},
        "; ".join(f"{row.input}, {counted(row.size or 0, 'row')}" for row in read),
    )


def _source(origins: Set[str], detail: str) -> Source:
    kinds = [kind for origin, kind in _KINDS.items() if origin in origins]
    label = f"{listed(kinds).capitalize()} data" if kinds else "Data of unrecorded origin"
    return Source(label, detail, stamp="Synthetic" if "synthetic" in origins else "")


def _were_replaced(reader: Reader, inputs: Sequence[str]) -> bool:
    """After `--only`, `audit.inputs` lists the files of the last build that read each input."""
    return reader.build is not None and any(
        later.settings.get("input_dir") != reader.setting("input_dir")
        and set(inputs) & set(ANALYSES[analysis].inputs if analysis in ANALYSES else ())
        for later in reader.builds[reader.builds.index(reader.build) + 1 :]
        for analysis in later.analyses
    )
