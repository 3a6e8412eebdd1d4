"""`lossmart init` works out what a folder's files are, and writes a `lossmart.yml` for them."""

import json
import os
import tempfile
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from lossmart.catalog.inputs import INPUTS
from lossmart.cli.check import trial_reading
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, Config, load_config, resolve_settings
from lossmart.intake.discovery import data_files, display_name, find_files, refuse_unreadable
from lossmart.intake.recognition import Finding, recognize
from lossmart.intake.supply import files_of_input

_OPENING = """\
# Written by `lossmart init` from the files' headers. Read it, and change what is wrong.
# `lossmart check` shows how each column is read, and docs/files.md describes every key.
"""
_SHOWN_HEADERS = 20


def run_init(folder: Path) -> None:
    """Say which input each file seems to be, and write that down with what is still unclear."""
    target = folder / CONFIG_FILE
    if os.path.lexists(target):
        raise LossmartError(f"{target} exists, and is left as it is. Move it away to start afresh.")
    load_config(folder)  # This refuses what is no folder, or has the file under a wrong name.
    findings, unopened = _survey(folder)
    lines = [*(f"{_place(finding)}: {_verdict(finding)}" for finding in findings), *unopened]
    if not any(finding.input or finding.candidates for finding in findings):
        summary = f"Nothing in {folder} looks like an input, so no {CONFIG_FILE} was written."
        raise LossmartError("\n".join([summary, *lines]))
    print("\n".join(lines))
    keys = {name: _keys(folder, name, findings) for name in INPUTS}
    questions = {name: _questions(folder, name, keys[name]) for name in INPUTS}
    text = [_OPENING, "inputs:"]
    for name in INPUTS:
        text += _section(name, keys[name], questions[name])
    text += _left_out(findings, unopened)
    with target.open("x", encoding="utf-8") as file:
        file.write("\n".join(text).rstrip() + "\n")
    print(f"\nWrote {target}.")
    if asked := [question for own in questions.values() for question in own]:
        print(
            "A build must wait for these, which are also noted there:",
            *asked,
            sep="\n\n",
            end="\n\n",
        )
    print(f'Next, run: lossmart check --input "{folder}"')


def _survey(folder: Path) -> tuple[list[Finding], list[str]]:
    """Return the findings, and a message for each file that cannot be opened."""
    findings, unopened = [], []
    named_for = {path: name for name in INPUTS for path in _usual_files(folder, name)}
    for path in data_files(folder):
        file, own = display_name(folder, path), []
        try:
            refuse_unreadable(folder, path)
            own = recognize(path, file)
        except LossmartError as error:
            if path not in named_for:
                unopened.append(str(error))
        # The user has said what such a file is, so its faults are questions and it is not left out.
        if path in named_for and not any(finding.input for finding in own):
            own = [Finding(file, input=named_for[path])]
        findings += own
    return findings, unopened


def _place(finding: Finding) -> str:
    return finding.file + (f', sheet "{finding.sheet}"' if finding.sheet else "")


def _verdict(finding: Finding) -> str:
    if finding.input:
        return finding.input
    guesses = [
        f"{name}, but no header gives {', '.join(missing)}" if missing else name
        for name, missing in finding.candidates
    ]
    return f"left out. It may be {'; or '.join(guesses)}." if guesses else "left out, as no input."


def _keys(folder: Path, name: str, findings: Sequence[Finding]) -> dict[str, list[str]]:
    """Return an input's keys in `lossmart.yml`. There are none if it needs no section."""
    own = [finding for finding in findings if finding.input == name]
    if not own:
        # A file under this input's name would be read as it, whatever it holds.
        return {"files": []} if _usual_files(folder, name) else {}
    files = list(dict.fromkeys(finding.file for finding in own))
    keys = {"files": _with_whole_folders(folder, files)}
    others = [one for one in findings if one.input != name and (one.input or one.candidates)]
    # Other inputs choose their own sheet, but triangles would be sought on every one.
    if any(one.file in files for one in others) and (len(files) == 1 or name == "triangles"):
        keys["sheet"] = list(dict.fromkeys(finding.sheet for finding in own if finding.sheet))
    return keys


def _usual_files(folder: Path, name: str) -> list[Path]:
    try:
        return find_files(folder, name, Config().of(name))
    except LossmartError:  # The file is named among those that cannot be opened.
        return []


def _with_whole_folders(folder: Path, files: Sequence[str]) -> list[str]:
    """Name a folder in place of its files if it holds no others, so that new ones are read too."""
    tops = {file.split("/")[0] for file in files if "/" in file}
    whole = {
        top
        for top in tops
        if {display_name(folder, path) for path in data_files(folder / top)} <= set(files)
    }
    return [*sorted(whole), *(file for file in files if file.split("/")[0] not in whole)]


def _questions(folder: Path, name: str, keys: dict[str, list[str]]) -> list[str]:
    """Return what the reader would stop at, such as a unit or a basis that it will not guess."""
    if not keys.get("files"):
        return []
    config = Config.checked({"inputs": {name: keys}}, CONFIG_FILE)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            files = files_of_input(name, folder, Path(scratch), config)
            with trial_reading(name, files, resolve_settings({})) as result:
                return result.faults
    except LossmartError as error:
        return [str(error)]


def _section(name: str, keys: dict[str, list[str]], questions: Sequence[str]) -> Iterator[str]:
    if not keys:
        return
    declared = INPUTS[name]
    remark = declared.description if keys["files"] else "The file of this name is another input."
    yield from (*_comment(remark, 2), f"  {name}:")
    for key, values in keys.items():
        yield f"    {key}:" + ("" if values else " []")
        yield from (f"      - {_quoted(value)}" for value in values)
    if keys["files"] and any(column.kind == "money" for column in declared.columns):
        yield "    # Amounts are dollars, unless the file states a unit or you give one:"
        yield "    # money_unit: thousands"
    for question in questions:
        yield from _comment(f"To settle: {question}", 4)
    yield ""


def _left_out(findings: Sequence[Finding], unopened: Sequence[str]) -> Iterator[str]:
    for finding in findings:
        if finding.input:
            continue
        yield from _comment(f"{_place(finding)}: {_verdict(finding)}", 2)
        if finding.candidates:
            name, missing = finding.candidates[0]
            headers = ", ".join(map(_quoted, finding.headers[:_SHOWN_HEADERS]))
            yield from _comment(f"Its headers are {headers}. To read it as {name}:", 2)
            yield from (f"  # {name}:", f"  #   files: {_quoted(finding.file)}")
            if missing:
                yield from ("  #   columns:", *(f"  #     {one}: HEADER" for one in missing))
        yield ""
    for message in unopened:
        yield from _comment(message, 2)


def _quoted(text: str) -> str:
    """JSON's strings are YAML's too."""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _comment(text: str, indent: int) -> list[str]:
    plain = "".join(character if character.isprintable() else " " for character in text)
    start = " " * indent + "# "
    return textwrap.wrap(
        plain, 100, initial_indent=start, subsequent_indent=start, break_on_hyphens=False
    )
