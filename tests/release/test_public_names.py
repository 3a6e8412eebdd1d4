"""Whatever a release made public keeps working. Additions pass."""

import pytest

from lossmart.catalog.settings import DEFAULTS
from lossmart.cli.app import app
from tests.release import interface
from tests.release.interface import broken_promises


def test_tables_keep_their_columns_and_types(promised, demo):
    # Scoring adds its tables later, so test_stored_files.py checks those.
    built = {name: each for name, each in promised["tables"].items() if ".scored_" not in name}
    assert broken_promises(built, interface.tables(demo.database)) == []


def test_macros_keep_their_parameters(promised, demo):
    assert broken_promises(promised["macros"], interface.macros(demo.database)) == []


def test_settings_keep_their_names_and_defaults(promised):
    assert DEFAULTS.overridden(promised["settings"]).model_dump() == DEFAULTS.model_dump()


def test_commands_keep_their_flags(promised):
    assert broken_promises(promised["commands"], interface.commands(app)) == []


def test_python_names_keep_their_signatures_fields_and_methods(promised):
    assert broken_promises(promised["python"], interface.python_names(promised["python"])) == []


@pytest.mark.parametrize(
    ("today", "is_kept"),
    [
        (lambda rows, seed=1, *, draws=9, more=None: None, True),
        (lambda rows=None, seed=1, draws=9: None, True),
        (lambda frame, seed=1, *, draws=9: None, False),
        (lambda rows, seed=2, *, draws=9: None, False),
        (lambda rows, seed, *, draws=9: None, False),
        (lambda rows, *, seed=1, draws=9: None, False),
        (lambda rows, /, seed=1, *, draws=9: None, False),
        (lambda rows, more=None, seed=1, *, draws=9: None, False),
        (lambda rows, seed=1, *, draws=9, more: None, False),
        (lambda rows, seed=1: None, False),
    ],
)
def test_only_a_change_that_breaks_a_caller_counts(today, is_kept):
    released = interface.describe(lambda rows, seed=1, *, draws=9: None)
    assert (broken_promises(released, interface.describe(today)) == []) == is_kept
