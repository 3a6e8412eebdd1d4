"""Write the demo's inputs as ordinary files, for the one reader to read like any other."""

import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

import pyarrow as pa
import pyarrow.csv

from lossmart.demo import crash_fleet, fleet
from lossmart.demo.law import law_adoptions
from lossmart.demo.riders import course_scenarios, policy_years
from lossmart.demo.schedule_p import schedule_p
from lossmart.demo.statements import financials, net_premiums, state_page
from lossmart.errors import LossmartError
from lossmart.intake.discovery import bare_name
from lossmart.intake.layout import Origin
from lossmart.intake.origins import checksum, mark_origins, read_origins


@dataclass(frozen=True)
class DemoInput:
    #: From a scale to the rows, in parts.
    make: Callable[[int], Iterable[pa.Table]]
    origin: Origin
    credit: str
    #: Then it is only a template, and the demo's build reads the seed.
    repeats_a_seed: bool = False


DEMO_INPUTS = {
    "schedule_p": DemoInput(
        lambda _: [schedule_p()], "public", "Casualty Actuarial Society; Glenn Meyers and Peng Shi"
    ),
    "telematics": DemoInput(fleet.telematics, "synthetic", "an invented fleet"),
    "device_periods": DemoInput(fleet.device_periods, "synthetic", "its miles and claims"),
    "state_page": DemoInput(state_page, "synthetic", "an invented market"),
    "financials": DemoInput(financials, "synthetic", "that market's balance sheets"),
    "net_premiums": DemoInput(net_premiums, "synthetic", "that market's, after reinsurance"),
    "law_adoptions": DemoInput(
        law_adoptions, "public", "universal demand laws; Appel, 2019", repeats_a_seed=True
    ),
    "policy_years": DemoInput(policy_years, "synthetic", "invented motorcyclists"),
    "course_scenarios": DemoInput(
        course_scenarios, "public", "Connecticut; Huang et al.", repeats_a_seed=True
    ),
}

#: The same with the other fleet, whose accidents fall within its readings.
CRASH_FLEET_INPUTS = {name: made for name, made in DEMO_INPUTS.items() if name != "device_periods"}
CRASH_FLEET_INPUTS |= {
    "telematics": DemoInput(crash_fleet.telematics, "synthetic", "an invented fleet"),
    "accidents": DemoInput(crash_fleet.accidents, "synthetic", "that fleet's, at inflated rates"),
}

# dbt writes several inputs into one folder at once.
_MARKING = Lock()


def write_demo_inputs(
    folder: Path,
    names: Iterable[str],
    scale: int = 1,
    inputs: Mapping[str, DemoInput] = DEMO_INPUTS,
) -> dict[str, Path]:
    """Replaces no file but one that it wrote itself and that is unchanged."""
    paths = {name: folder / f"{name}.csv" for name in names}
    folder.mkdir(parents=True, exist_ok=True)
    with _MARKING:
        origins = read_origins(folder)
    for name, path in paths.items():
        for held in sorted(p for p in folder.iterdir() if bare_name(p).lower() == name):
            if held != path or not path.is_file() or checksum(path) not in origins:
                raise LossmartError(
                    f"{held} is not the demo's. Choose an empty folder, so that the demo neither "
                    "replaces nor joins your data."
                )
    if "telematics" in paths:
        # The other fleet's claims would be taken for this one's.
        for name in (DEMO_INPUTS.keys() | CRASH_FLEET_INPUTS.keys()) - inputs.keys():
            if (stale := folder / f"{name}.csv").is_file() and checksum(stale) in origins:
                stale.unlink()
    for name, path in paths.items():
        with tempfile.TemporaryDirectory(prefix=".demo-", dir=folder) as aside:
            draft = Path(aside, path.name)
            _write_csv(inputs[name].make(scale), draft)
            # Marked before it appears, so that it is never taken for a user's.
            with _MARKING:
                mark_origins(folder, {draft: inputs[name].origin})
            draft.replace(path)
    return paths


def _write_csv(parts: Iterable[pa.Table], path: Path) -> None:
    with path.open("wb") as file:
        for position, part in enumerate(parts):
            pyarrow.csv.write_csv(part, file, pyarrow.csv.WriteOptions(include_header=not position))
