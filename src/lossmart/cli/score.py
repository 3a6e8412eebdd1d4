"""`lossmart score`."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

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
    print(
        f"Priced {scored.trips:,} trip{'s' * (scored.trips != 1)} from {scored.files:,} "
        f"file{'s' * (scored.files != 1)} in {time.monotonic() - started:.0f} s. "
        "See telematics.scored_trips and telematics.scored_devices."
    )
