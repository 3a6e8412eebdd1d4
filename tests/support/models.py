"""The project's own models, run in memory without dbt: a tenth of the time of a build."""

import re
import runpy
from functools import cache

import duckdb
import jinja2
import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart._common.records import to_arrow
from lossmart._settings import DEFAULTS, Settings
from lossmart.intake._declarations import INPUTS
from lossmart.intake._values import SQL_TYPES
from tests.support.commands import CHECKOUT

SOURCES = {
    path.stem: path
    for folder, pattern in (("models", "*.sql"), ("python_models", "*.py"), ("seeds", "*.csv"))
    for path in (CHECKOUT / folder).rglob(pattern)
}
SENSORS = ["accel_x", "accel_y", "accel_z", "heading_degrees"]


@cache
def compiled(name):
    """A SQL model's text, the models that it reads, and what it is stored as."""
    reads, config = [], {"materialized": "table"}
    macros = "".join(path.read_text() for path in (CHECKOUT / "macros").glob("*.sql"))
    environment = jinja2.Environment(extensions=["jinja2.ext.do"])
    environment.globals["ref"] = lambda other: reads.append(other) or other
    environment.globals["config"] = lambda **given: config.update(given) or ""
    sql = environment.from_string(macros + SOURCES[name].read_text()).render()
    return sql, tuple(reads), config["materialized"]


class Models:
    """Builds each model when it is first asked for. `given` stands in for models."""

    def __init__(self, settings=None, **given):
        self.session = duckdb.connect()
        self._built = set()
        self.given(settings=to_arrow(Settings, [DEFAULTS.overridden(settings or {})]), **given)

    def given(self, **models):
        for name, rows in models.items():
            self._store(name, rows)

    def ref(self, name):
        if name not in self._built:
            if SOURCES[name].suffix == ".py":
                for other in re.findall(r'dbt\.ref\("(\w+)"\)', SOURCES[name].read_text()):
                    self.ref(other)
                self._store(name, runpy.run_path(str(SOURCES[name]))["model"](self, self.session))
            elif SOURCES[name].suffix == ".csv":
                self._store(name, pd.read_csv(SOURCES[name], dtype=str))
            else:
                sql, reads, kind = compiled(name)
                for other in reads:
                    self.ref(other)
                self.session.execute(f"create {kind} {name} as {sql}")
                self._built.add(name)
        return self.session.sql(f"from {name}")

    def __getitem__(self, name):
        return self.ref(name).df()

    def _store(self, name, rows):
        self.session.register("given", rows)
        self.session.execute(f"create table {name} as from given")
        self.session.unregister("given")
        self._built.add(name)


def models_of(settings, **inputs):
    """Each input is a frame of some of its columns, or None if it is absent."""
    models = Models(settings)
    for name, rows in inputs.items():
        headers = [] if rows is None else list(rows)
        columns = INPUTS[name].including(headers).columns
        schema = ", ".join(f"{column.name} {SQL_TYPES[column.kind]}" for column in columns)
        models.session.execute(
            "create or replace table typed (status varchar default 'kept', source_file varchar, "
            f"source_line bigint, {schema})"
        )
        if rows is not None and len(rows):
            models.session.register("rows", rows.assign(source_line=range(len(rows))))
            models.session.execute("insert into typed by name from rows")
        files = pa.table({"sources": [[{"column_name": header} for header in headers or [""]]]})
        typed = models.session.table("typed").to_arrow_table()
        models.given(**{f"input_{name}": typed, f"{name}_files": files.slice(0, rows is not None)})
    return models


def telematics_models(readings, accidents=None, amounts=np.nan, **settings):
    """With None for `accidents`, that input is absent."""
    sensors = readings.reindex(columns=SENSORS).astype(float)
    listed = pd.DataFrame(accidents or [], columns=["device_id", "occurred_at"])
    return Models(
        settings,
        input_telematics=readings.assign(**sensors, status="kept").astype({"speed_mph": float}),
        input_accidents=listed.astype({"device_id": "str", "occurred_at": "M8[us]"}).assign(
            loss_amount=np.array(amounts, dtype=float), status="kept"
        ),
        accidents_files=pd.DataFrame({"file": [0] * (accidents is not None)}),
    )
