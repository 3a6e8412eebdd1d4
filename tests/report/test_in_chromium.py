"""The report as a reader sees it, with markup for names wherever a user's text can appear."""

import shutil
from types import SimpleNamespace

import duckdb
import pytest
from playwright.sync_api import sync_playwright

from lossmart.cli.report import run_report

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="There is no chromium on the PATH.")

NAME = "</script><b>x"
LINE = "<i>A</i>&amp;%{y}"
MARKS = ".scatterlayer .point, .scatterlayer .js-line, .barlayer .point path, .heatmaplayer image"

EDITS = f"""
    update reserves.reserve_scopes set scope_name = '{NAME}' where scope = 'insurer';
    update core.triangles set insurer_name = '{NAME}';
    update reserves.recommended_reserves set line = '{LINE}' where line = 'Commercial auto';
    update reserves.reserve_benchmark set line = '{LINE}' where line = 'Commercial auto';
    delete from reserves.reserve_hindsight where scope_id = 'Products liability';
    update diversification.insurer_diversification set insurer_name = '{NAME}';
    update diversification.loss_ratio_summary set line = '{LINE}' where line = 'Surety';
    update discounts.overall_discount set scenario = '{NAME}';
    update discounts.discount_curve set scenario = '{NAME}';
    insert into audit.rejected_rows values ('accidents', 'a.csv', 7, 'loss_amount', '{NAME}', 'Bad')
"""


@pytest.fixture(scope="module")
def opened(full_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("chromium")
    database = shutil.copyfile(full_demo.database, folder / "renamed.duckdb")
    with duckdb.connect(database) as session:
        session.execute(EDITS)
    run_report(database, folder / "report.html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        seen = SimpleNamespace(page=page, errors=[], requests=[], file=folder / "report.html")
        page.on(
            "console", lambda message: message.type == "error" and seen.errors.append(message.text)
        )
        page.on("pageerror", seen.errors.append)
        page.on("request", lambda request: seen.requests.append(request.url))
        page.goto(seen.file.as_uri())
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        yield seen


@pytest.fixture
def page(opened):
    """Whatever a test does on it, there is no error and no request."""
    yield opened.page
    assert opened.errors == []
    sent = [url for url in opened.requests if not url.startswith(("data:", "blob:"))]
    assert sent == [opened.file.as_uri()]


def exhibit(page, title):
    return page.locator(".exhibit", has=page.get_by_role("heading", name=title, exact=True))


def test_every_chart_draws_and_carries_its_origin(page):
    charts = page.locator(".chart").evaluate_all(
        """(charts, marks) => charts.map((chart) => ({
            title: chart.closest(".exhibit").querySelector("h3").textContent,
            section: chart.closest("section").id,
            marks: [...chart.querySelectorAll(marks)].filter((mark) => mark.getBBox().width).length,
            origin: chart.querySelector(".gtitle").textContent,
            stamp: chart.querySelector(".annotation-text")?.textContent ?? "",
        }))""",
        MARKS,
    )

    assert len(charts) == 33
    assert page.locator(".absent").count() == 0
    assert [chart["title"] for chart in charts if not chart["marks"]] == []
    for chart in charts:
        is_synthetic = chart["origin"].startswith("Synthetic data")
        assert is_synthetic or "public" in chart["origin"].lower(), chart
        assert chart["stamp"] == "SYNTHETIC" * is_synthetic, chart
    assert {chart["stamp"] for chart in charts if chart["section"] == "telematics"} == {"SYNTHETIC"}


def test_names_show_as_text_in_sentences_tables_and_choosers(page):
    assert f"“{NAME}”" in page.locator("#discounts .headline").last.inner_text()
    assert exhibit(page, "Insurers").locator("td").first.inner_text() == NAME
    assert NAME in exhibit(page, "Rejected rows").locator("td").all_inner_texts()
    assert page.locator("select[name=insurer_id] option").first.inner_text().startswith(NAME)
    assert page.locator("main b, main i").count() == 0


def test_names_show_as_text_in_titles_ticks_legends_and_hovers(page):
    book = exhibit(page, "Where an insurer's premium and risk lie")
    ladder = exhibit(page, "Booked reserves against the chain ladder")
    ladder.locator(".chart").evaluate(
        "(chart) => Plotly.Fx.hover(chart, [{ curveNumber: 1, pointNumber: 0 }])"
    )

    assert f"Insurer: {NAME}" in ladder.locator(".hovertext").text_content()
    assert LINE in ladder.locator(".legendtext").all_text_contents()
    assert NAME in book.locator(".gtitle").text_content()
    assert LINE in exhibit(page, "Loss ratios by line").locator(".ytick").all_text_contents()


def test_a_choice_draws_its_own_numbers_and_moves_the_next_chart(page, demo):
    betas = exhibit(page, "Beta by regression, beside hindsight")
    betas.get_by_label("Line or insurer").select_option(label="Other liability")
    traces = betas.locator(".chart").evaluate(
        "(chart) => Object.fromEntries(chart.data.map((trace) => [trace.name, trace.y]))"
    )
    stored = demo.frame("""
        from reserves.reserve_bias left join reserves.reserve_hindsight
            using (scope, scope_id, report_year)
        where scope_id = 'Other liability' and specification = 'no_intercept' order by report_year
    """)

    for name, columns in {
        "Regression": [stored.beta],
        "Hindsight": [stored.hindsight_beta],
        "95% interval": [stored.jackknife_ci_low, stored.jackknife_ci_high[::-1]],
    }.items():
        drawn = [value for value in traces[name] if value is not None]
        assert drawn == pytest.approx([value for each in columns for value in each.dropna()])
    assert (
        "Other liability" in exhibit(page, "The variance curve").locator(".gtitle").text_content()
    )


def test_a_regression_without_hindsight_says_so_on_the_chart(page):
    betas = exhibit(page, "Beta by regression, beside hindsight")
    betas.get_by_label("Line or insurer").select_option(label="Products liability")

    assert "No hindsight to check the regression" in betas.locator(".gtitle").text_content()


def test_error_bars_end_at_the_stored_interval(page, demo):
    drawn = exhibit(page, "Effectiveness by year since the course").locator(".chart")
    ends = drawn.evaluate("(chart) => chart.calcdata[0].flatMap((point) => [point.ys, point.yh])")
    stored = demo.rows("""
        select ci_low, ci_high from discounts.course_duration
        where course = 'basic' and measure = 'frequency' order by years_since_course
    """)

    assert ends == pytest.approx([end for interval in stored for end in interval], abs=1e-6)


def test_the_keyboard_sorts_numbers_as_numbers(page):
    table = exhibit(page, "Inputs")
    for order, is_reversed in (("ascending", False), ("descending", True)):
        table.get_by_role("button", name="Rows read").press("Enter")

        cells = table.locator("td:nth-child(4)").all_inner_texts()
        assert cells == sorted(
            cells, key=lambda cell: int(cell.replace(",", "")), reverse=is_reversed
        )
        assert cells != sorted(cells, reverse=is_reversed)
        assert table.locator("[aria-sort]").get_attribute("aria-sort") == order


def test_a_charts_numbers_are_marked_and_its_picture_saves(page):
    chart = exhibit(page, "Accident rates by class")
    chart.get_by_role("button", name="Show the numbers").click()
    with page.expect_download() as saving:
        chart.get_by_role("button", name="Save as picture").click()

    assert chart.locator(".badge.stamped").inner_text() == "Synthetic data"
    assert chart.locator("tbody tr").count() > 1
    assert saving.value.suggested_filename == "accident-rates-by-class.png"
    assert saving.value.path().read_bytes().startswith(b"\x89PNG")


def test_the_policy_names_no_host(page):
    policy = page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}

    assert policy.startswith("default-src 'none';")
    assert {source for source in sources if not source.startswith("'sha256-")} == {
        *("'none'", "'unsafe-inline'", "data:", "blob:")
    }
