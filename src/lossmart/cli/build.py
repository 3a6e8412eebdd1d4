"""`lossmart build`: progress on the error stream, then the findings."""

import time

from lossmart.cli.progress import ProgressBar
from lossmart.report.findings.terminal import summary_lines
from lossmart.warehouse.build import build
from lossmart.warehouse.database import changing_nothing, open_built
from lossmart.warehouse.request import Request


def run_build(request: Request, is_verbose: bool = False) -> None:
    started, output = time.monotonic(), request.output.absolute()
    with changing_nothing(), ProgressBar() as listener:
        outcome = build(request, listener)

    with open_built(output) as session:
        print(*summary_lines(session, is_verbose), *outcome.notices, sep="\n")
    if outcome.kept:
        print(
            f"Kept, since their inputs, settings and code are unchanged: {', '.join(outcome.kept)}."
            " --full-refresh rebuilds them."
        )
    if outcome.is_changed:
        print(f"Built {output} in {time.monotonic() - started:.0f} s.")
    else:
        print(f"{output} is up to date.")
