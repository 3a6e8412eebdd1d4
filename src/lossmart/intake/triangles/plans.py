"""Work out where a block has each of its keys and its amounts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lossmart.catalog.inputs.triangles import DEVELOPING
from lossmart.errors import LossmartError
from lossmart.intake.cas import cas_layout
from lossmart.intake.discovery import bare_name
from lossmart.intake.triangles.blocks import FIGURE, Block
from lossmart.intake.triangles.grids import Grid
from lossmart.intake.triangles.headers import KEY_HEADERS, Across, positions_named
from lossmart.intake.triangles.measures import (
    MEASURES,
    UNDER_COLUMNS,
    UNDER_INPUT,
    Measure,
    in_given_unit,
    measures_of_labels,
    refuse_unclear_units,
)
from lossmart.intake.triangles.names import LINK_RATIOS, OTHER_MEASURE, Name, read_name
from lossmart.intake.triangles.titles import Found, Subject
from lossmart.intake.units import money_unit


@dataclass(frozen=True)
class Field:
    """A column of amounts. Without a measure, each row names its own."""

    position: int
    measure: Measure | None
    #: The age or date that heads it, in a wide block.
    label: str | None = None


@dataclass
class Plan:
    """How to read one block."""

    grid: Grid
    block: Block
    subject: Subject
    #: The position of each key that has a column, and the value of each that has none.
    positions: dict[str, int] = field(default_factory=dict)
    constants: dict[str, Found] = field(default_factory=dict)
    fields: list[Field] = field(default_factory=list)
    #: What each label in the column of measures stands for.
    labelled: dict[str, Measure] = field(default_factory=dict)
    #: The headers of the columns that are not read.
    spare: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        """The block's header, for a message."""
        return self.grid.place(self.block.line)

    def measures(self) -> list[Measure]:
        """Return the distinct measures that the block holds."""
        own = [column.measure for column in self.fields if column.measure]
        return list(dict.fromkeys([*own, *self.labelled.values()]))


def plan_block(grid: Grid, block: Block, subject: Subject, remarks: Sequence[str]) -> Plan:
    """Return how to read a block, or raise an error that says what is unclear."""
    plan, header, config = Plan(grid, block, subject), block.header, grid.context.config
    across = {column.position for column in header.across}
    free = {i: header.cells[i] for i in header.columns if header.cells[i] and i not in across}
    _find_keys(plan, free)
    for position in free:
        if unit := money_unit(f"({block.units.get(position, '').strip('()[] ')})"):
            free[position] += f" ({unit})"
    is_cas = cas_layout(header.cells, "") is not None
    named = measures_of_labels(free, config, plan.place, is_cas)
    if header.across:
        # Beside ages, a column such as `Paid to date` repeats the last diagonal.
        named = {i: measure for i, measure in named.items() if measure.name not in DEVELOPING}
    plan.fields = [Field(position, measure) for position, measure in named.items()]
    if header.across:
        plan.fields += _wide_fields(plan)
    elif not any(measure.name in DEVELOPING for measure in named.values()):
        plan.fields += _bare_fields(plan, {i: free[i] for i in free if i not in named})
    plan.fields = [
        replace(column, measure=column.measure and in_given_unit(column.measure, config))
        for column in plan.fields
    ]
    used = {column.position for column in plan.fields}
    plan.spare = [header.cells[position] for position in free if position not in used]
    _refuse_lost_ages(plan, used)
    titles = [", ".join(cell for cell in row if cell.strip()) for row in block.titles]
    hints = titles + list(remarks) + list(free.values())
    hints += [grid.context.sheet or "", *block.units.values(), header.cells[header.stub]]
    refuse_unclear_units(plan.measures(), hints, plan.place)
    return plan


def _refuse_lost_ages(plan: Plan, used: set[int]) -> None:
    """To pass over a column headed `120+`, or a gap among the ages, would lose amounts."""
    block, header = plan.block, plan.block.header
    dated = [column.position for column in header.across]
    if not dated or header.has_spans:
        return
    for position in set(header.columns) - used - {header.stub, *plan.positions.values()}:
        text = header.cells[position]
        is_among = min(dated) < position < max(dated) and not re.search("[a-z]{4}", text)
        is_like_age = bool(re.match(r"(?:[A-Za-z]{3}\w*\.? \d\d?,? )?\d", text))
        has_figures = any(FIGURE.fullmatch(block.cell(row, position)) for row in block.rows)
        if has_figures and (is_among or (is_like_age and not read_name(text).measure)):
            raise LossmartError(
                f'{plan.place}: column {position + 1} is headed "{text}", which is no age, nor a '
                "period or its last day. Correct the header, or remove the column."
            )


def _find_keys(plan: Plan, free: dict[int, str]) -> None:
    """Fill in the plan's keys, and take their columns out of `free`."""
    context, header = plan.grid.context, plan.block.header
    rivals = positions_named(context, "origin_date", free)
    free.pop(header.stub, None)
    for name in KEY_HEADERS:
        is_given_across = bool(header.across) and name in ("valuation_date", "age_months")
        found = rivals if name == "origin_date" else positions_named(context, name, free)
        if len(found) > 1 and not is_given_across and name != "measure":
            first, second = (header.cells[position] for position in found[:2])
            raise LossmartError(
                f'{plan.place}: "{first}" and "{second}" could both be {name}. Name the right '
                f'one, as in "{name}: {first}", {UNDER_COLUMNS}.'
            )
        if name == "measure":
            found = [i for i in found if _holds_measures(plan, i)]
        if found and name != "origin_date" and not is_given_across:
            plan.positions[name] = found[0]
            del free[found[0]]
        elif constant := _constant(plan, name):
            plan.constants[name] = constant


def _holds_measures(plan: Plan, position: int) -> bool:
    labels = {plan.block.cell(row, position) for row in plan.block.rows}
    mapped = {given.header for given in plan.grid.context.config.columns.values()}
    return any(label in mapped or read_name(label).measure in MEASURES for label in labels)


def _constant(plan: Plan, name: str) -> Found | None:
    context = plan.grid.context
    given = context.config.column(name)
    if given.value is not None:
        return None if given.value.upper() == "NA" else Found(given.value, "lossmart.yml")
    if not given.from_path:
        return {"line": plan.subject.line, "insurer_id": plan.subject.insurer}.get(name)
    names = {"file": bare_name(context.path), "folder": context.path.parent.name}
    text = names.get(given.from_path, context.sheet or "")
    source = f"the {given.from_path}'s name"
    if given.pattern is None:
        return Found(text, source)
    if match := given.pattern.search(text):
        return Found(match[1 if given.pattern.groups else 0] or "", source)
    raise LossmartError(
        f'{plan.place}: the pattern "{given.pattern.pattern}" for {name} does not match {source}, '
        f'"{text}".'
    )


def _wide_fields(plan: Plan) -> list[Field]:
    header, config = plan.block.header, plan.grid.context.config
    if header.has_spans:
        ratios = Measure(LINK_RATIOS, None, None, "the headers")
        return [Field(column.position, ratios, column.label) for column in header.across]
    groups = _groups(plan.block)
    texts = list(dict.fromkeys(groups.values()))
    named = measures_of_labels(dict(enumerate(texts)), config, plan.place)
    fields = []
    for column in header.across:
        measure = named.get(texts.index(groups[column]))
        if measure is None and read_name(groups[column]).measure:
            measure = Measure(OTHER_MEASURE, None, None, groups[column])
        elif measure is None and "measure" in plan.positions:
            _label_measures(plan, None)
        elif measure is None:
            question = 'Put a title such as "Paid losses" above it, or write "measure: paid_loss"'
            measure = _measure_around(plan, f"{question} {UNDER_INPUT}")
        stated = f"({plan.block.units.get(column.position, '').strip('()[] ')})"
        if measure and (unit := money_unit(header.cells[column.position]) or money_unit(stated)):
            measure = replace(measure, unit=unit)
        fields.append(Field(column.position, measure, column.label))
    return fields


def _groups(block: Block) -> dict[Across, str]:
    """Return the measure in each column's header, or above its run of ages, if there is one."""
    above = block.titles[-1] if block.titles else []
    labels = [column.label for column in block.header.across if not column.prefix]
    has_runs = len(set(labels)) < len(labels)
    groups = {}
    for column in block.header.across:
        nearest = [text for text in above[: column.position + 1] if text.strip()]
        groups[column] = column.prefix or (nearest[-1] if has_runs and nearest else "")
    return groups


def _bare_fields(plan: Plan, free: dict[int, str]) -> list[Field]:
    """Return the one column such as `values`, if something else says what it holds."""
    bare = [position for position, text in free.items() if read_name(text).is_bare_amount()]
    sums = [position for position in bare if read_name(free[position]).basis != "incremental"]
    bare = sums or bare
    if len(bare) != 1:
        return []
    header = plan.block.header.cells[bare[0]]
    said = read_name(free[bare[0]])
    if "measure" in plan.positions:
        _label_measures(plan, said)
        return [Field(bare[0], None)]
    question = f'Write "paid_loss: {header}" or "incurred_loss: {header}" {UNDER_COLUMNS}'
    measure = _measure_around(plan, question, f'"{header}" holds')
    stated = replace(measure, basis=said.basis or measure.basis, unit=said.unit or measure.unit)
    return [Field(bare[0], stated)]


def _label_measures(plan: Plan, header: Name | None) -> None:
    if plan.labelled:
        return
    config, position = plan.grid.context.config, plan.positions["measure"]
    labels = list(dict.fromkeys(plan.block.cell(row, position).strip() for row in plan.block.rows))
    for index, measure in measures_of_labels(dict(enumerate(labels)), config, plan.place).items():
        basis, unit = (header.basis, header.unit) if header else (None, None)
        stated = replace(measure, basis=measure.basis or basis, unit=measure.unit or unit)
        plan.labelled[labels[index]] = in_given_unit(stated, config)


def _measure_around(plan: Plan, question: str, what: str = "this triangle holds") -> Measure:
    """Return the measure that a title, a sheet's or file's name, or `lossmart.yml` gives."""
    subject, given = plan.subject, plan.grid.context.config.measure
    basis = next((name.basis for name in subject.names if name.basis), None)
    said, source = subject.measure or (None, "")
    # A file's name may say `paid` of all its sheets, or `ultimate` of none.
    if given and source not in ("the title", "the sheet's name"):
        return Measure(given, basis, None, "lossmart.yml")
    if said is None or said.measure is None:
        raise LossmartError(f"{plan.place}: nothing says what {what}. {question}.")
    return Measure(said.measure, said.basis or basis, said.unit, source, said.words)
