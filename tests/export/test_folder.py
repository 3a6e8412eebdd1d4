"""What an export does to the files that are already there."""

import errno

import pytest

from lossmart import LossmartError
from lossmart.export import files

TABLES = "create table reserves.a as select 1 as x; create table telematics.b as select 2 as x"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_an_export_renews_the_last_and_leaves_other_files(export, out):
    export("csv", TABLES)
    (out / "notes.csv").write_text("mine")
    export("csv", "update reserves.a set x = 5")
    assert (out / "reserves.a.csv").read_text("utf-8") == "x\n5\n"
    assert (out / "notes.csv").read_text("utf-8") == "mine"
    assert not list(out.glob(".*"))


@pytest.mark.parametrize("was_exported", [True, False])
def test_a_file_that_the_user_wrote_or_changed_is_never_overwritten(export, out, was_exported):
    out.mkdir()
    if was_exported:
        export("csv")
    (out / "reserves.a.csv").write_text("mine")
    (out / "audit.build.csv").write_text("mine too")
    before = contents(out)
    with pytest.raises(LossmartError, match=r"overwrite audit\.build\.csv, reserves\.a\.csv"):
        export("csv", TABLES)
    assert contents(out) == before


def test_a_file_that_is_saved_during_the_export_is_kept(export, out, monkeypatch):
    export("csv", TABLES)
    write_csv = files.write_csv

    def write_while_the_user_saves(*arguments):
        (out / "reserves.a.csv").write_text("mine")
        write_csv(*arguments)

    monkeypatch.setattr(files, "write_csv", write_while_the_user_saves)
    with pytest.raises(LossmartError, match="overwrite"):
        export("csv")
    assert (out / "reserves.a.csv").read_text("utf-8") == "mine"


def test_a_smaller_export_does_not_mix_with_an_earlier_one(export, out):
    export("csv", TABLES)
    before = contents(out)
    with pytest.raises(LossmartError, match=r"telematics\.b\.csv from an earlier export"):
        export("csv", only=["reserves"])
    assert contents(out) == before


def test_an_export_in_another_format_is_named(export):
    assert "earlier" not in export("csv", TABLES)
    assert "earlier csv export" in export("parquet")


@pytest.mark.parametrize("has_earlier", [True, False])
def test_a_full_disk_leaves_the_folder_as_it_was(export, out, monkeypatch, has_earlier):
    if has_earlier:
        export("csv", TABLES)
    before = has_earlier and contents(out)

    def write_half(session, relation, path):
        path.write_text("half")
        if path.name.startswith("dictionary"):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(files, "write_csv", write_half)
    with pytest.raises(OSError, match="No space"):
        export("csv")
    assert (out.exists() and contents(out)) == before


@pytest.mark.parametrize(
    ("sql", "only", "message"),
    [
        ("", ["reserve"], 'Did you mean "reserves"'),
        ("", ["law"], "built without law"),
        ("drop table audit.build", [], "not a Lossmart database"),
        ("drop table audit.inputs", [], "lacks audit.inputs"),
        ("update audit.build set format_version = 99", [], "newer Lossmart"),
    ],
)
def test_a_mistake_gets_a_message_and_makes_no_folder(export, out, sql, only, message):
    with pytest.raises(LossmartError, match=message):
        export("csv", sql, only=only)
    assert not out.exists()
