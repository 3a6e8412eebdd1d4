"""Carry out a plan in a copy of the earlier database, or in a new one."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.memory import bytes_in
from lossmart.catalog.settings import Settings
from lossmart.intake.supply import InputFile
from lossmart.numerics.records import to_arrow
from lossmart.warehouse import audit, storage, user_objects
from lossmart.warehouse.database import attach_work, connect, create_database
from lossmart.warehouse.existing import copy_database
from lossmart.warehouse.inputs import refuse_mixed_origins
from lossmart.warehouse.manifest import Project
from lossmart.warehouse.plan import Plan, audit_models
from lossmart.warehouse.request import Listener, Request
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.scoring.rebuilds import EarlierScores
from lossmart.warehouse.sharding.joining import current_dispatch
from lossmart.warehouse.wiring import Invocation, limit_resources

_STEPS_AT_ONCE = 4
# With room to spare. Where files are packed tighter still, DuckDB spills what does not fit.
_MEMORY_PER_BYTE_READ = 20


class Draft:
    """The next database, in the build's own folder."""

    def __init__(
        self, folder: Path, project: Project, settings: Settings, plan: Plan, listener: Listener
    ) -> None:
        self.path = folder / "draft.duckdb"
        self._project = project
        self._settings = settings
        self._plan = plan
        self._listener = listener
        self._idle = [node for name in plan.idle for node in project.public(name)]
        self._models = plan.models | set(audit_models(project))
        self._tests = [test for test in project.tests if self._models.issuperset(test.parents)]
        self._done = 0

    def make(
        self,
        earlier: Path | None,
        files: Mapping[str, Sequence[InputFile]],
        fingerprints: Mapping[str, str],
        request: Request,
    ) -> list[str]:
        """Build and test the draft. Return notices for the user."""
        if earlier:
            copy_database(earlier, self.path)
        else:
            create_database(self.path)
        is_partial = bool(earlier and request.only)
        with connect(self.path, read_only=False) as session:
            attach_work(session, self.path.parent, self._fits_in_memory(session, files))
            # One checkpoint at the end spares compressing the same tables again and again.
            if not self._settings.memory_limit:
                session.execute("set checkpoint_threshold = '1GB'")
            limit_resources(session, self._settings)
            origins = {file.origin: file.name for found in files.values() for file in found}
            kept = audit.origins_kept(session, self._plan, is_partial) if earlier else {}
            refuse_mixed_origins(
                kept | origins, "Remove the synthetic files, and build without --only."
            )
            checksums = audit.input_checksums(session) if is_partial else {}
            scores = EarlierScores(session, self._project, kept | origins)
            audit.set_audit_aside(session)
            public = [self._project.models[name] for name in self._models]
            replaced = [node for node in public + self._idle if node.is_public and node.columns]
            indexes = user_objects.drop_our_tables(session, replaced)

            self._run(session, files, fingerprints)

            audit.restore_audit(session, self._plan, is_partial)
            notices = list(user_objects.restore_indexes(session, indexes))
            if is_partial:
                notices += audit.outdated_analyses(session, checksums, request.only)
            if warning := scores.carry_over():
                self._listener.on_warning(warning)
            session.execute("checkpoint lossmart")
        return notices

    def _fits_in_memory(
        self, session: DuckDBPyConnection, files: Mapping[str, Sequence[InputFile]]
    ) -> bool:
        """Say whether the working tables can do without a file, which would compress them."""
        if self._settings.memory_limit or current_dispatch():
            return False
        size = sum(file.path.stat().st_size for found in files.values() for file in found)
        ((limit,),) = session.sql("select current_setting('memory_limit')").fetchall()
        return size * _MEMORY_PER_BYTE_READ < bytes_in(limit)

    def _run(
        self,
        session: DuckDBPyConnection,
        files: Mapping[str, Sequence[InputFile]],
        fingerprints: Mapping[str, str],
    ) -> None:
        runner = Runner(session, self._project, files, self._listener)
        invocation = Invocation(
            work_dir=str(self.path.parent),
            analyses=", ".join(self._plan.renewed),
            fingerprints=json.dumps(fingerprints),
        )
        runner.provide("invocation", pa.Table.from_pylist([asdict(invocation)]))
        runner.provide("settings", to_arrow(Settings, [self._settings]))
        # Steps that run side by side would add up their memory.
        threads = 1 if self._settings.memory_limit else _STEPS_AT_ONCE
        # The inputs come first, so that a fault in one does not wait for another's fit.
        runner.build([f"input_{name}" for name in self._plan.inputs], threads, self._count)
        runner.build(self._plan.models, threads, self._count)

        runner.create_schemas(self._idle)
        session.begin()
        for node in sorted(self._idle, key=lambda node: not node.columns):  # Macros come last.
            storage.store_empty(session, node)
        session.commit()

        audit.provide_unbuilt_parents(runner)
        runner.build(audit_models(self._project), threads, self._count)
        for test in self._tests:
            runner.test(test)
            self._count(test.name)

    def _count(self, name: str) -> None:
        if name in self._models or name not in self._project.models:
            self._done += 1
            total = len(self._models - {"invocation", "settings"}) + len(self._tests)
            self._listener.on_step(name, self._done, total)
