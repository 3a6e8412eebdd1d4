"""What the materializations call when dbt itself runs the project."""

import json
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.intake.supply import file_of_rows
from lossmart.warehouse import inputs
from lossmart.warehouse.manifest import Node
from lossmart.warehouse.sharding.materialization import store_sharded_rows, store_sharded_sql
from lossmart.warehouse.wiring import Invocation


@dataclass(frozen=True)
class Job:
    """A model and its parents, as the macro `python_job` takes them from the manifest."""

    node: Node
    parents: list[Node]
    #: Those of this run, as JSON. A partial run may leave the model `invocation` as it was.
    vars: str

    @classmethod
    def parse(cls, text: str) -> "Job":
        job = json.loads(text)
        node = replace(Node.from_manifest(job["node"]), sql=job["sql"])
        return cls(node, [Node.from_manifest(parent) for parent in job["parents"]], job["vars"])


def no_result(*_: Any) -> None:
    """Stand for the Python that a SQL model does not have."""


def store_sharded(session: DuckDBPyConnection, job: Job, result: Any) -> None:
    """Store a sharded model. `result` is what it returned, if it is in Python."""
    if job.node.sql:
        store_sharded_sql(session, job.node, job.parents)
    else:
        store_sharded_rows(session, job.node, result)


def store_input(session: DuckDBPyConnection, job: Job, _: None) -> None:
    """Read an input from the user's model that the variables name, or else from files."""
    name = job.node.name.removeprefix("input_")
    invocation = Invocation.of(session.sql(f"from {job.node.beside('invocation')}"))
    invocation = replace(invocation, vars=job.vars)
    Path(invocation.work_dir).mkdir(parents=True, exist_ok=True)
    given, folder = invocation.given_models(), invocation.input_dir()
    with tempfile.TemporaryDirectory(dir=invocation.work_dir) as scratch:
        if name in given:
            rows = session.sql(job.node.sql)
            files = [file_of_rows(name, rows, given[name], Path(scratch), folder)]
        else:
            files = inputs.Supply(folder, {}, Path(scratch), invocation.is_demo()).files(name)
        inputs.store_input(session, job.node, files)
