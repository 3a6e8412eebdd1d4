"""The manual's examples run, its links lead somewhere, and its reference is the project's."""

import re
import shutil
import sys

import pytest

from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.intake.config import load_config
from scripts.reference.files import generated_files
from scripts.reference.models import public_models
from tests.support.commands import CHECKOUT, LOSSMART, succeeds
from tests.support.files import write

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]


def examples(language, pages=PAGES):
    found = [
        block
        for page in pages
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
    ]
    assert found
    return found


def test_the_readmes_query_gives_the_answer_shown(demo):
    ((sql,), (_, answer)) = examples("sql", PAGES[:1]), examples("text", PAGES[:1])
    assert succeeds(LOSSMART, "query", sql, "--database", demo.database) == answer


@pytest.mark.parametrize("sql", examples("sql"), ids=lambda sql: sql[7:40])
def test_sql_examples_find_rows(demo, crash_fleet, sql):
    assert demo.rows(sql) or crash_fleet.rows(sql)


def test_python_examples_run(tmp_path, demo):
    shutil.copy(demo.database, tmp_path / "lossmart.duckdb")
    for script in examples("python"):
        assert succeeds(sys.executable, "-c", script, cwd=tmp_path)


def test_yaml_examples_are_valid(tmp_path):
    for text in examples("yaml"):
        config = load_config(write(tmp_path, {"lossmart.yml": text}))
        assert config.inputs or config.settings
        DEFAULTS.overridden(config.settings)


def test_links_lead_to_files_and_headings():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / (file or page.name)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    pages = [page for page in PAGES[1:] if page.parent.name != "tables"]
    links = [f"]({page.relative_to(CHECKOUT).as_posix()})" for page in pages]
    assert [link for link in links if link not in PAGES[0].read_text()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_generated_files_are_up_to_date():
    files = generated_files()
    stale = [name for name, text in files.items() if (CHECKOUT / name).read_text("utf-8") != text]
    assert stale == [], "Run `python -m scripts.reference`."
    assert set((CHECKOUT / "docs/tables").iterdir()) <= {CHECKOUT / name for name in files}


def test_the_settings_page_lists_every_setting():
    page = (CHECKOUT / "docs/settings.md").read_text()
    assert re.findall(r"^\| `(\w+)`", page, re.MULTILINE) == list(Settings.model_fields)


def test_the_table_reference_says_what_the_database_says(demo):
    stored = demo.rows("""
        select schema_name, table_name, column_name, lower(data_type), trim(comment)
        from duckdb_columns() where not internal
    """)
    assert set(stored) == {
        (model.schema, model.name, column.name, column.data_type, column.description)
        for model in public_models()
        for column in model.columns
    }
