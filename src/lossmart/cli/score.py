"""`lossmart score`."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lossmart.report.wording import counted
from lossmart.warehouse.database import changing_nothing
from lossmart.warehouse.scoring.pipeline import score


def run_score(
    database: Path,
    folder: Path,
    overrides: Mapping[str, Any],
    scheduler: str | None,
    forget: Sequence[str],
) -> None:
    started = time.monotonic()
    with changing_nothing():
        scored = score(database, folder, overrides, scheduler, forget)
    for notice in scored.notices:
        print(notice)
    if not scored.is_changed:
        print("No file is new or changed. Nothing was changed.")
        return
    if scored.has_trips:
        print(
            f"Priced {counted(scored.trips, 'trip')} from {counted(scored.files, 'file')} in "
            f"{time.monotonic() - started:.0f} s. "
            "See telematics.scored_trips and telematics.scored_devices."
        )
    if scored.terms is not None:
        print(f"Priced {counted(scored.terms, 'policy term')}. See discounts.scored_policies.")
