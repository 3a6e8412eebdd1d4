"""Run `dbt build` in a folder, and turn its first failure into a message."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lossmart.catalog.project import PROJECT_DIR
from lossmart.errors import LossmartError
from lossmart.warehouse.parse_cache import keep_parse, restore_parse

#: Called with the finished node's name, the nodes done so far and the nodes in all.
OnProgress = Callable[[str, int, int], None]

# dbt hands over a Python model's exception only as the text of its traceback.
_USER_ERROR = re.compile(
    rf"^( *){re.escape(LossmartError.__module__)}\.{LossmartError.__name__}: (.*)",
    re.MULTILINE | re.DOTALL,
)
# A model refuses its data with error('INPUT: ...').
_REFUSAL_IN_SQL = re.compile(r"Invalid Input Error: ([a-z_]+: .*)")


@dataclass(frozen=True)
class Plan:
    only: Sequence[str]
    #: The analyses that have no input, and so no row for a data test to check.
    empty: Sequence[str]
    #: Steps that run side by side would add up their memory.
    is_serial: bool


def run_dbt(
    folder: Path, overrides: Mapping[str, Any], plan: Plan, on_progress: OnProgress
) -> None:
    restore_parse(folder / "target")
    errors = folder / "errors.txt"
    with (
        errors.open("wb") as error_stream,
        subprocess.Popen(
            [sys.executable, "-m", "lossmart.warehouse.dbt_process", *_arguments(folder, plan)],
            cwd=folder,
            env=_environment(overrides),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=error_stream,
            text=True,
        ) as process,
    ):
        try:
            done = total = 0
            for report in map(json.loads, process.stdout or ()):
                if "total" in report:
                    total = report["total"]
                    keep_parse(folder / "target")
                elif report["status"] in ("success", "pass"):
                    done += 1
                    on_progress(report["node"], done, total)
                else:
                    raise _failure(report)
            process.wait()
        finally:
            process.kill()
    if process.returncode:
        last_words = errors.read_text(errors="replace").strip().rpartition("\n")[2]
        cause = last_words or "It may have run out of memory."
        raise LossmartError(f"dbt stopped early, with status {process.returncode}. {cause}")


def _arguments(folder: Path, plan: Plan) -> list[str]:
    only = plan.only
    selection = ["--select", *(f"+tag:{name}" for name in only), "tag:audit"] if only else []
    return [
        "build",
        *("--project-dir", str(PROJECT_DIR), "--profiles-dir", str(PROJECT_DIR)),
        *("--target-path", str(folder / "target"), "--log-path", str(folder / "logs")),
        *("--log-level", "none", "--log-level-file", "none", "--no-write-json"),
        # Unit tests check the code, not this data.
        *("--exclude-resource-type", "unit_test"),
        *("--exclude-resource-type", "exposure"),
        *("--threads", "1") * plan.is_serial,
        *selection,
        *(part for name in plan.empty for part in ("--exclude", f"tag:{name},resource_type:test")),
    ]


def _environment(overrides: Mapping[str, Any]) -> dict[str, str]:
    # The user's dbt variables are meant for the user's own projects.
    kept = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    # Not --vars: dbt parses that as YAML, which cannot hold every path.
    return kept | {"DO_NOT_TRACK": "1", "_LOSSMART_VARS": json.dumps(overrides)}


def _failure(report: Mapping[str, str]) -> LossmartError:
    message = report["message"].strip()
    if match := _USER_ERROR.search(message):
        return LossmartError(match[2].replace(f"\n{match[1]}", "\n").strip())
    if match := _REFUSAL_IN_SQL.search(message):
        return LossmartError(match[1])
    if report["status"] == "fail":
        return LossmartError(f"The results failed the check {report['node']}: {message}.")
    cause = message.rpartition("\n")[2] if "Traceback" in message else message
    return LossmartError(f"The step {report['node']} failed: {cause.strip()}")
