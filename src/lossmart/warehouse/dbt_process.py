"""The child process that runs dbt and reports each finished node as a line of JSON.

dbt keeps its database locked after a run, so it gets a process of its own.
"""

import gc
import json
import os
import sys
import threading
from typing import Any


def main() -> None:
    # Keep the pipe for reports: what a library prints goes to the error stream instead.
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    # dbt makes millions of objects, and few cycles. Looking for those took a tenth of a build.
    gc.set_threshold(200_000)
    from dbt.cli.main import dbtRunner

    def report(**fields: Any) -> None:
        reports.write(json.dumps(fields) + "\n")

    def on_event(event: Any) -> None:
        if event.info.name == "ConcurrencyLine":
            report(total=event.data.node_count)
        elif event.info.name == "NodeFinished":
            node, result = event.data.node_info, event.data.run_result
            report(node=node.node_name, status=result.status, message=result.message)

    outcome = dbtRunner(callbacks=[on_event]).invoke(sys.argv[1:])
    if outcome.exception:
        report(node="dbt", status="error", message=str(outcome.exception))
    # The parent checkpoints the database, so tearing down here would only cost time.
    os._exit(0 if outcome.success else 1)


def _exit_with_parent() -> None:
    # The parent never writes, so this returns only when it is gone.
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
