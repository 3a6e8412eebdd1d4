import pytest

from lossmart import LossmartError
from lossmart.catalog.settings import DEFAULTS
from lossmart.intake.config import resolve_settings
from tests.support.files import write


def resolve(folder, config, **overrides):
    return resolve_settings(
        {"input_dir": str(write(folder, {"lossmart.yml": config})), **overrides}
    )


def test_flags_stand_over_the_file_and_the_file_over_the_defaults(tmp_path):
    found = resolve(
        tmp_path, "settings: {seed: 010, kink_year: 1995, icm_scales: 2}", kink_year=None
    )
    assert (found.seed, found.kink_year, found.icm_scales) == (10, None, (2,))
    assert found.bootstrap_draws == DEFAULTS.bootstrap_draws


@pytest.mark.parametrize("config", ["", "# nothing yet", "settings:\ninputs:\n  schedule_p:"])
def test_an_empty_section_changes_nothing(tmp_path, config):
    assert resolve(tmp_path, config) == DEFAULTS.overridden({"input_dir": str(tmp_path)})


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("settings: {sead: 1}", 'lossmart.yml, settings: "sead" is unknown. Did you mean "seed"'),
        ("settings: {sead: }", '"sead" is unknown'),
        ("settings: {seed: many}", "seed: 'many' will not do"),
        ("settings: {seed: 1.5}", "seed: '1.5' will not do"),
        ("settings: {bootstrap_draws: 5}", "greater than or equal to 19"),
        ("settings: {significance_level: nan}", "significance_level"),
        ("settings: {min_revision_lag: 7}", r"min_revision_lag \(7\) is above"),
        ("settings: {outcome_lag: 5}", "must be below outcome_lag"),
        ("settings: {input_dir: elsewhere}", "cannot be set here"),
        ("settings:\n  seed: 1\n  seed: 2", 'line 3: .*"seed" is given twice'),
        ("seed: 1", 'belongs under "settings:"'),
        ("inputs: {schedulep: {files: a}}", 'Did you mean "schedule_p"'),
        ("just words", "should be a valid dictionary"),
        (b"seed: \xff", "Save it as UTF-8"),
    ],
)
def test_a_wrong_setting_is_explained(tmp_path, config, message):
    with pytest.raises(LossmartError, match=message):
        resolve(tmp_path, config)


def test_a_misnamed_file_is_not_ignored(tmp_path):
    with pytest.raises(LossmartError, match="Rename it"):
        resolve_settings({"input_dir": str(write(tmp_path, {"lossmart.yaml": ""}))})


def test_no_bound_of_a_setting_is_overruled_by_that_of_its_type():
    for name, field in type(DEFAULTS).model_fields.items():
        kinds = [type(bound) for bound in field.metadata]
        assert len(kinds) == len(set(kinds)), name
