"""The tables for a paper, read back from each format."""

import shutil
import subprocess

import docx
import pytest

from lossmart import LossmartError
from lossmart.cli.export import run_export

LAW = """
    alter table audit.build add column settings varchar;
    update audit.build set analyses = 'law',
        settings = '{"significance_level": 0.1, "group_time_covariates": ["log_age"]}';
    insert into audit.inputs values ('financials', 'user'), ('law_adoptions', 'user');
    create schema law;
    create table law.law_effects as
    select *, 'baseline' as specification, 12345 as observations, 40 as clusters, 0.25 as r_squared
    from (
        values
        ('asset_risk', 'law', -0.012345::double, 0.00456::double, 0.001, 0.04, -0.02::double, null),
        ('asset_risk', 'log_assets', 1234.5, 150, 0.01, null, 900, 1500),
        ('outcome_a_b', 'law', 0.5, null, null, null, null, null)
    ) as terms (
        outcome, term, estimate, std_error_clustered, p_value_clustered, p_value_bootstrap, ci_low,
        ci_high
    );
    create table law.law_average_effects as
    select
        'asset_risk' as outcome, 'all' as sample, 'simple' as average, 0.3::double as estimate,
        0.2::double as std_error, 0.1::double as p_value, -0.001::double as ci_low,
        0.6::double as ci_high, 90 as treated_companies, 9 as treated_states;
    create table law.law_pre_trend_tests as
    select 'asset_risk' as outcome, 'all' as sample, 0.4321 as p_value;
"""
BASELINE = [
    ["", "outcome_a_b", "Asset risk"],
    ["Under the law", "0.500", "-0.0123**"],
    ["", "", "(0.0046)"],
    ["", "", "[-0.0200, ∞]"],
    ["Log of assets", "", "1234***"],
    ["", "", "(150)"],
    ["Company-years", "12,345", "12,345"],
    ["States", "40", "40"],
    ["R-squared", "0.250", "0.250"],
]


def plain(text):
    return text.strip().replace("\N{MINUS SIGN}", "-").replace("\\", "")


def markdown_rows(path):
    lines = [line for line in path.read_text().splitlines() if line.startswith("| ")]
    return [[plain(cell) for cell in line.split("|")[1:-1]] for line in lines]


def test_markdown_has_the_bootstraps_stars_and_leaves_the_unknown_blank(export, out):
    assert "law.baseline.md" in export("markdown", LAW)
    assert markdown_rows(out / "law.baseline.md") == BASELINE
    averages = out / "law.group_time.md"
    cells = [row[1] for row in markdown_rows(averages)]
    assert cells == ["Asset risk", "0.30*", "(0.20)", "[0.00, 0.60]", "0.432", "90", "9"]
    assert "Covariates: log of age." in averages.read_text()
    assert "90% intervals" in averages.read_text()
    assert "synthetic" not in averages.read_text()


def test_word_has_the_same_cells(export, out):
    export("docx", LAW)
    (table,) = docx.Document(out / "law.baseline.docx").tables
    assert [[plain(cell.text) for cell in row.cells] for row in table.rows] == BASELINE


def test_latex_escapes_names_and_sets_numbers_as_mathematics(export, out):
    export("latex", LAW)
    text = (out / "law.baseline.tex").read_text()
    assert r"Under the law & $0.500$ & $-0.0123^{**}$ \\" in text
    for part in (r"outcome\_a\_b", r"$[-0.0200, \infty]$", "$12{,}345$", r"90\% intervals"):
        assert part in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_demos_latex_compiles(demo, tmp_path):
    run_export(demo.database, tmp_path, "latex", [])
    inputs = "".join(rf"\input{{{path.name}}}\clearpage" for path in tmp_path.glob("*.tex"))
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}"
    (tmp_path / "paper.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)


def test_the_demo_has_every_table_and_marks_each_as_synthetic(demo, tmp_path):
    run_export(demo.database, tmp_path, "markdown", ["law"])
    titles = [path.read_text().splitlines()[0] for path in tmp_path.glob("*.md")]
    assert len(titles) == 11
    assert all("(synthetic data)" in title for title in titles)
    terms = demo.rows("select distinct term from law.law_effects where specification = 'long_tail'")
    labels = [row[0] for row in markdown_rows(tmp_path / "law.long_tail.md") if row[0]]
    # The growth of what mutuals add is left to the database, and three lines are totals.
    assert len(labels) - 3 == sum("_less_" not in term for (term,) in terms)


def test_many_outcomes_go_on_in_further_tables(export, out):
    more = """
        insert into law.law_effects
        select effects.* replace ('outcome_' || range as outcome)
        from law.law_effects as effects, range(5) where outcome = 'outcome_a_b'
    """
    export("markdown", LAW + more)
    assert len(markdown_rows(out / "law.baseline.md")[0]) == 6
    assert markdown_rows(out / "law.baseline_2.md") == BASELINE


@pytest.mark.parametrize(
    ("sql", "only", "message"),
    [
        ("", [], "built without law"),
        (LAW, ["reserves"], "none of reserves"),
        (f"{LAW} truncate law.law_effects; truncate law.law_average_effects", [], "audit.skipped"),
    ],
    ids=["no law", "another analysis", "no estimate"],
)
def test_nothing_to_tabulate_is_refused(export, out, sql, only, message):
    with pytest.raises(LossmartError, match=message):
        export("latex", sql, only=only)
    assert not out.exists()
