"""Every public name has a full docstring, and its example gives what it shows."""

import doctest
import inspect

import numpy as np
import pytest

from scripts.reference.api import (
    example_of,
    parameters_of,
    parsed_docstring,
    public_objects,
    public_packages,
)

PUBLIC = {}
for package in public_packages():
    PUBLIC |= public_objects(package)


def test_functions_classes_and_methods_are_all_found():
    assert {
        "lossmart.LossmartError",
        "lossmart.reserves.fit_reserve_bias",
        "lossmart.telematics.HiddenMarkovModel.decode",
    } <= set(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    # It starts with only the names that the manual tells its reader to import.
    package = next(p for p in reversed(public_packages()) if name.startswith(f"{p.__name__}."))
    names = {"np": np, **{public: getattr(package, public) for public in package.__all__}}
    example = doctest.DocTestParser().get_doctest(example_of(PUBLIC[name]), names, name, None, 0)
    assert example.examples, f"{name} has no Examples section."
    monkeypatch.chdir(tmp_path)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example, out=report.append).failed == 0, "".join(report)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_every_parameter(name):
    docstring = parsed_docstring(PUBLIC[name])
    described = set()
    for item in docstring.params:
        if item.description:
            described |= {word.strip(" *") for word in item.arg_name.split(",")}
    parameters = {parameter.name for parameter in parameters_of(PUBLIC[name])}
    assert {word for word in parameters - described if not word.startswith("_")} == set()
    if not inspect.isclass(PUBLIC[name]):  # A class may describe its properties too.
        assert described - parameters == set()


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_the_docstring_says_what_is_returned(name):
    returns_nothing = inspect.signature(PUBLIC[name]).return_annotation in (None, "None")
    assert returns_nothing or parsed_docstring(PUBLIC[name]).returns
