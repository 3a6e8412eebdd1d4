"""What becomes of the scores when the database is built again."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.setting_groups import GeneralSettings
from lossmart.warehouse.database import table_names
from lossmart.warehouse.inputs import refuse_mixed_origins
from lossmart.warehouse.manifest import Project
from lossmart.warehouse.scoring import tables
from lossmart.warehouse.scoring.stored_model import FREE_SETTINGS, fitted_settings, model_tables

_NAMED_FILES = 3


class EarlierScores:
    """Made before the build runs, to remember the model that the scores came from."""

    def __init__(
        self, session: DuckDBPyConnection, project: Project, origins: Mapping[str, str]
    ) -> None:
        """`origins` names a file of each origin that the new database will rest on."""
        self._session, self._project = session, project
        self._model: dict[str, Any] | None = None
        self._must_go = False
        if not tables.has_scores(session):
            return
        query = "select origin, min(file) from telematics.scored_files group by origin"
        scored = dict(session.sql(query).fetchall())
        self._must_go = "synthetic" in scored and "user" in origins
        if not self._must_go:
            advice = "A build would lose your scored readings. Choose another --output."
            refuse_mixed_origins({**origins, **scored}, advice)
        if not tables.has_another_model(session):
            self._model = self._read_model()

    def carry_over(self) -> str | None:
        """Keep the prices if the model is the same. Otherwise return what must be scored again."""
        session = self._session
        if not tables.has_scores(session):
            return None
        if self._must_go:
            tables.drop_tables(session, self._project)
            return "The scores of the synthetic fleet are removed, since the new data is yours."
        if self._model and _is_same(self._model, self._read_model()):
            tables.note_the_model(session)
            return None
        listed = session.sql("select distinct file from telematics.scored_files order by file")
        files = [file for (file,) in listed.fetchall()]
        session.execute("truncate telematics.scored_trips; truncate telematics.scored_devices")
        named = ", ".join(files[:_NAMED_FILES])
        if len(files) > _NAMED_FILES:
            named += f" and {len(files) - _NAMED_FILES:,} more files"
        return (
            f"The telematics model has changed, so the scores of {named} no longer hold, and are "
            "removed. Their readings are kept. Run `lossmart score` again to price them anew."
        )

    def _read_model(self) -> dict[str, Any]:
        """Return the telematics settings and the columns of the model's tables, by name."""
        settings = fitted_settings(self._session)
        own = (
            ANALYSES["telematics"].settings.model_fields.keys()
            - GeneralSettings.model_fields.keys()
        )
        model = {name: [getattr(settings, name, None)] for name in own - set(FREE_SETTINGS)}
        present = table_names(self._session)
        for node in model_tables(self._project):
            if f"{node.schema}.{node.name}" in present:
                rows = self._session.sql(f"from {node.relation} order by all").to_arrow_table()
                model |= {f"{node.name}.{name}": cells for name, cells in rows.to_pydict().items()}
        return model


def _is_same(earlier: Mapping[str, list[Any]], later: Mapping[str, list[Any]]) -> bool:
    """Sums in another order differ in their last digits, and a table may have gained a column."""
    for name, before in earlier.items():
        after = later.get(name, [])
        if before == after:
            continue
        if len(before) != len(after) or not any(isinstance(cell, float) for cell in before):
            return False
        numbers = np.array([before, after], dtype=float)
        if not np.allclose(numbers[0], numbers[1], rtol=1e-9, atol=1e-12, equal_nan=True):
            return False
    return True
