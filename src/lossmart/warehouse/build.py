"""A build. The last good database stays whole until a new one has passed its tests."""

import os
import shutil
from functools import cache
from pathlib import Path

from lossmart.catalog.analyses import ANALYSES, check_analyses
from lossmart.catalog.inputs import INPUTS
from lossmart.demo.settings import DEMO_SETTINGS
from lossmart.errors import LossmartError
from lossmart.intake.config import resolve_settings
from lossmart.intake.discovery import unused_files_notice
from lossmart.warehouse import audit, user_objects
from lossmart.warehouse.database import connect, table_names
from lossmart.warehouse.existing import Stamp, earlier_build, log_of
from lossmart.warehouse.inputs import Supply, check_inputs, describe_files
from lossmart.warehouse.manifest import Project, load_project
from lossmart.warehouse.mirror import mirrored
from lossmart.warehouse.plan import plan_build, whole_parts
from lossmart.warehouse.request import Listener, Outcome, Request
from lossmart.warehouse.sharding.joining import on_cluster
from lossmart.warehouse.workspace import publish, workspace


def build(request: Request, listener: Listener) -> Outcome:
    """Make or renew the database, and publish it in one rename."""
    check_analyses(request.only)
    check_inputs(list(request.tables))
    output = Path(os.path.realpath(request.output))
    if output.is_dir():
        example = output / "lossmart.duckdb"
        raise LossmartError(f"{output} is a folder. Name a file, such as {example}.")
    is_demo = not (request.overrides.get("input_dir") or request.tables)
    with (
        workspace(output) as scratch,
        on_cluster(request.scheduler, scratch, request.shard_storage, is_lazy=True),
        mirrored(request.overrides.get("input_dir"), scratch) as mirror,
    ):
        overrides = {**(DEMO_SETTINGS if is_demo else {}), **request.overrides}
        settings = resolve_settings(
            overrides | ({"input_dir": str(mirror.folder)} if mirror else {})
        )
        folder = Path(settings.input_dir).absolute() if settings.input_dir else None
        notices = _about_name(output)
        if folder:
            settings = settings.overridden({"input_dir": mirror.url if mirror else str(folder)})
            notices += filter(None, [unused_files_notice(folder)])

        before, earlier = Stamp.of(output), earlier_build(output, scratch)
        files = cache(Supply(folder, request.tables, scratch / "inputs", is_demo, mirror).files)
        if earlier and not is_demo and not any(map(files, INPUTS)):
            refusal = f"{folder} holds no input, and {output} would be replaced by empty tables."
            raise LossmartError("\n".join([refusal, *notices]))

        project = load_project()
        if earlier and is_demo:
            _refuse_demo_beside_users_tables(earlier, project)
        fingerprints = _fingerprints_in(earlier, project) if earlier else {}
        is_log_foreign = earlier not in (None, output)
        plan = plan_build(
            project,
            settings,
            request.only,
            # The demo's files follow from the code, and take a while to write.
            lambda name: "demo" if is_demo else describe_files(files(name)),
            lambda name: bool(files(name)),
            {} if request.full_refresh or is_log_foreign else fingerprints,
        )
        if not plan.fingerprints:
            return Outcome(False, plan.kept, notices)

        # Imported here, since a build with nothing to do should not wait for Arrow and pandas.
        from lossmart.warehouse.drafting import Draft

        draft = Draft(scratch, project, settings, plan, listener)
        read = {name: files(name) for name in sorted(plan.inputs)}
        notices += draft.make(earlier, read, fingerprints | plan.fingerprints, request)
        notices += user_objects.broken_views(draft.path, output)
        if is_log_foreign:
            kept_log = shutil.copyfile(log_of(output), f"{log_of(output)}.rejected")
            notices.append(f"The log did not fit the database. It is set aside as {kept_log}.")
        publish(draft.path, output, before)
    return Outcome(True, plan.kept, notices)


def _refuse_demo_beside_users_tables(database: Path, project: Project) -> None:
    with connect(database, read_only=True) as session:
        if "audit.inputs" not in table_names(session):
            return
        is_users = session.sql("from audit.inputs where origin = 'user'").fetchall()
        if is_users and user_objects.has_users_tables(session, project):
            raise LossmartError(
                "With no input, the synthetic demo would be built beside your own tables and "
                "views. Give --input, or choose another --output."
            )


def _fingerprints_in(database: Path, project: Project) -> dict[str, str]:
    with connect(database, read_only=True) as session:
        whole = whole_parts(project, table_names(session))
        stored = audit.stored_fingerprints(session)
    return {name: digest for name, digest in stored.items() if name in whole}


def _about_name(output: Path) -> list[str]:
    schema = output.name.partition(".")[0].lower()
    if schema not in ("core", "audit", *ANALYSES):
        return []
    return [
        f'Other DuckDB clients will confuse the file "{output.name}" with the schema {schema}. '
        f"Rename the file, or write {schema}.{schema}.TABLE there."
    ]
