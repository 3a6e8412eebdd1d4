"""Decide which measure each column of a block holds, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lossmart.catalog.columns import Basis, plain_name, squashed
from lossmart.catalog.inputs.triangles import DEVELOPING, TRIANGLES
from lossmart.errors import LossmartError
from lossmart.intake.cas import CAS_HEADERS
from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.triangles.names import read_name
from lossmart.intake.units import Unit

MEASURES = TRIANGLES.names("measure")
MONEY = [column.name for column in TRIANGLES.columns if column.kind == "money"]
UNDER_INPUT = f"under inputs.triangles in {CONFIG_FILE}"
UNDER_COLUMNS = f"under inputs.triangles.columns in {CONFIG_FILE}"


@dataclass(frozen=True)
class Measure:
    """What some amounts are, with the basis and the unit that their header or title states."""

    name: str
    basis: Basis | None
    unit: Unit | None
    source: str
    #: The words of the title or name that it was taken from.
    words: frozenset[str] = frozenset()


def measures_of_labels(
    labels: Mapping[int, str], config: InputConfig, place: str, is_cas: bool = False
) -> dict[int, Measure]:
    """Match headers, or the labels in a column of measures, to measures. Others are left out."""
    found: dict[str, list[int]] = {name: [] for name in MEASURES}
    for position, label in labels.items():
        if name := _measure_of(label, config, is_cas):
            found[name].append(position)
    _tell_counts_from_money(found, labels, config, place)
    measures = {}
    for name, positions in found.items():
        # Increments beside their sums say nothing more.
        sums = [i for i in positions if read_name(labels[i]).basis != "incremental"]
        exact = [i for i in positions if labels[i] == name]
        chosen = exact or sums or positions
        if len(chosen) > 1:
            first, second = (labels[position] for position in chosen[:2])
            raise LossmartError(
                f'{place}: "{first}" and "{second}" could both be {name}. Name the right one, as '
                f'in "{name}: {first}", {UNDER_COLUMNS}.'
            )
        for position in chosen:
            said = read_name(labels[position])
            unit = said.unit or ("thousands" if is_cas and not config.money_unit else None)
            measures[position] = Measure(name, said.basis, unit, labels[position])
    return measures


def in_given_unit(measure: Measure, config: InputConfig) -> Measure:
    """Return the measure with the unit that it is read in, which is None if nothing states one."""
    unit = config.column(measure.name).unit or measure.unit or config.money_unit
    return replace(measure, unit=unit if measure.name in MONEY else None)


def refuse_unclear_units(measures: Sequence[Measure], hints: Sequence[str], place: str) -> None:
    """Raise an error if some text speaks of thousands, and an amount of money has no unit."""
    unitless = [measure for measure in measures if measure.name in MONEY and not measure.unit]
    for text in hints:
        if unitless and (unit := read_name(text).unit) not in (None, "dollars"):
            raise LossmartError(
                f'{place}: "{text.strip()[:80]}" speaks of {unit}, but {unitless[0].name} has no '
                f'unit. Write "money_unit: {unit}" or "money_unit: dollars" {UNDER_INPUT}.'
            )


def _measure_of(label: str, config: InputConfig, is_cas: bool) -> str | None:
    key = squashed(label)
    for name in MEASURES:
        wanted = config.column(name).header
        if wanted and squashed(wanted) in (key, squashed(re.sub(r"\([^()]*\)$", "", label))):
            return name
    said = read_name(label)
    found = None if said.rest or said.measure not in MEASURES else said.measure
    if label in MEASURES:
        found = label
    elif is_cas:
        known = [name for name in MEASURES if name in CAS_HEADERS]
        found = next((name for name in known if re.fullmatch(CAS_HEADERS[name], key)), None)
    given = config.column(found or "")
    return None if given.header or given.value is not None else found


def _tell_counts_from_money(
    found: dict[str, list[int]], labels: Mapping[int, str], config: InputConfig, place: str
) -> None:
    """`Reported claims` are dollars in the CAS's textbook, and a count almost everywhere else."""
    plain = {position: plain_name(label) for position, label in labels.items()}
    unclear = [i for i in found["incurred_loss"] if plain[i] in ("reported", "reported_claims")]
    if not unclear or config.column("incurred_loss").header:
        return
    position = unclear[0]
    has_incurred = len(found["incurred_loss"]) > 1
    has_bare_closed = any(plain[i] in ("closed", "closed_claims") for i in found["closed_claims"])
    says_claims = plain[position] == "reported_claims"
    money_is_loss = any("loss" in plain[i] for name in DEVELOPING for i in found[name])
    if found["reported_claims"] or config.column("reported_claims").header:
        return
    if has_incurred and (has_bare_closed or says_claims):
        found["incurred_loss"].remove(position)
        if config.column("reported_claims").value is None:
            found["reported_claims"].append(position)
    elif not has_incurred and (has_bare_closed or (says_claims and money_is_loss)):
        raise LossmartError(
            f'{place}: is "{labels[position]}" money or a count? Write "incurred_loss: '
            f'{labels[position]}" or "reported_claims: {labels[position]}" {UNDER_COLUMNS}.'
        )
