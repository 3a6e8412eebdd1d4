"""The report as a reader sees it, with markup for names wherever a user's text can appear."""

import base64
import gzip
import re
import shutil
from types import SimpleNamespace

import duckdb
import openpyxl
import pytest
from playwright.sync_api import sync_playwright

from lossmart import LossmartError
from lossmart.catalog.analyses import ANALYSES
from lossmart.cli.report import run_report
from lossmart.cli.workbook import run_workbook
from lossmart.report.findings.terminal import summary_lines
from lossmart.warehouse.database import open_built

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="There is no chromium on the PATH.")

NAME = "</script><b>x"
LINE = "<i>A</i>&amp;%{y}"
MARKS = ".scatterlayer .point, .scatterlayer .js-line, .barlayer .point path, .heatmaplayer image"
ANALYSES_AND_QUALITY = [*ANALYSES, "quality"]
PAGES = ["insurer/1767", "insurer/GSYNTH0001", "policy/synthetic-000547", "device/van%201%2F2"]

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
# The fleet's own trips stand for scored ones, and its first device gets a name with a slash.
SCORES = """
    create table telematics.scored_trips as
    select
        * replace (if(device_id = min(device_id) over (), 'van 1/2', device_id) as device_id),
        seconds as running_seconds, seconds / 1e4 as expected_accidents,
        seconds / 2e4 as running_expected_accidents, false as is_simulated
    from telematics.trips;
    create table telematics.scored_devices as
    select device_id, sum(miles) as miles from telematics.scored_trips group by all;
    update telematics.device_prices set device_id = 'van 1/2'
    where device_id = (select min(device_id) from telematics.device_prices);
    update telematics.device_price_factors set device_id = 'van 1/2'
    where device_id = (select min(device_id) from telematics.device_price_factors)
"""


@pytest.fixture(scope="module")
def opened(full_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("chromium")
    database = shutil.copyfile(full_demo.database, folder / "renamed.duckdb")
    with duckdb.connect(database) as session:
        session.execute(EDITS)
        session.execute(SCORES)
    run_report(database, folder / "report.html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_context().new_page()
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


def show(page, view):
    page.evaluate("(view) => { location.hash = view }", view)
    page.wait_for_selector(f'body[data-drawn="{view}"]', timeout=120_000)


def exhibit(page, title):
    """Open the view that has it."""
    found = page.locator(f'.exhibit:has(h2:text-is("{title}"))')
    view = found.first.evaluate("(article) => article.closest('section').id")
    if not found.last.is_visible():
        show(page, view)
    return found.filter(visible=True)


def charts_of(page, view):
    show(page, view)
    return page.locator("section:not([hidden]) .chart").evaluate_all(
        """(charts, marks) => charts.map((chart) => ({
            title: chart.closest(".exhibit").querySelector("h2").textContent,
            section: chart.closest("section").id,
            marks: [...chart.querySelectorAll(marks)].filter((mark) => mark.getBBox().width).length,
            origin: chart.querySelector(".gtitle").textContent,
            stamp: chart.querySelector(".annotation-text")?.textContent ?? "",
        }))""",
        MARKS,
    )


def test_every_chart_draws_and_carries_its_origin(page):
    charts = [chart for view in ANALYSES_AND_QUALITY for chart in charts_of(page, view)]

    assert len(charts) == page.locator(".chart").count() > 40
    assert page.locator(".absent").count() == 0
    assert [chart["title"] for chart in charts if not chart["marks"]] == []
    for chart in charts:
        is_synthetic = chart["origin"].startswith("Synthetic data")
        assert is_synthetic or "public" in chart["origin"].lower(), chart
        assert chart["stamp"] == "SYNTHETIC" * is_synthetic, chart
    assert {chart["stamp"] for chart in charts if chart["section"] == "telematics"} == {"SYNTHETIC"}


def test_names_show_as_text_in_sentences_tables_and_choosers(page):
    assert f"“{NAME}”" in page.locator("#discounts .headline").last.text_content()
    assert exhibit(page, "Insurers").locator("td").first.inner_text() == NAME
    assert NAME in exhibit(page, "Rejected rows").locator("td").all_inner_texts()
    assert page.locator("select[name=insurer_id] option").first.text_content().startswith(NAME)
    assert page.locator("main b, main i").count() == 0


def test_names_show_as_text_in_titles_ticks_legends_and_hovers(page):
    ladder = exhibit(page, "Booked reserves against the chain ladder")
    ladder.locator(".chart").evaluate(
        "(chart) => Plotly.Fx.hover(chart, [{ curveNumber: 1, pointNumber: 0 }])"
    )

    assert f"Insurer: {NAME}" in ladder.locator(".hovertext").text_content()
    assert LINE in ladder.locator(".legendtext").all_text_contents()
    book = exhibit(page, "Where an insurer's premium and risk lie")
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


def titles(page):
    return page.locator("#page .exhibit h2").all_inner_texts()


def test_it_opens_with_one_screen_of_answers(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    show(page, "summary")

    assert page.locator(".answer:visible").count() == len(ANALYSES)
    assert page.locator(".exhibit:visible").count() == 0
    assert page.locator(".answers").evaluate("(all) => all.getBoundingClientRect().bottom") < 800


def test_the_keyboard_alone_leads_to_an_insurer_and_back(page):
    show(page, "summary")
    page.get_by_role("link", name="Answers").focus()
    for _ in range(len(ANALYSES_AND_QUALITY) + 1):
        page.keyboard.press("Tab")
    page.keyboard.type("1767")
    for key in ("ArrowDown", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector('body[data-drawn="insurer/1767"]')

    assert page.locator("h1:focus").inner_text() == NAME
    assert titles(page) == [
        "The booked reserve within its range",
        "Methods side by side",
        "The triangle",
        "Link ratios",
        "Past development",
        "Diversification over Schedule P lines",
    ]
    page.keyboard.press("Tab")
    assert page.locator("#page :focus").count() == 1
    page.go_back()
    page.wait_for_selector("#summary:visible")


def test_a_search_that_finds_nothing_and_a_wrong_address_say_so(page):
    page.get_by_role("combobox", name="Find").fill("no such name")
    assert page.locator("#search p").inner_text().startswith("Nothing matches")
    page.keyboard.press("Escape")
    show(page, "insurer/none")
    assert "has no such insurer" in page.locator("#page").inner_text()


def test_an_insurers_triangle_and_link_ratios_are_the_databases(page, demo):
    show(page, "insurer/1767")
    triangle = exhibit(page, "The triangle")
    triangle.get_by_label("Line").select_option("Other liability")
    triangle.get_by_label("Losses").select_option("Incurred")
    stored = demo.frame("""
        from core.triangles
        where insurer_id = '1767' and line = 'Other liability' and year(valuation_date) <= 2007
    """).pivot(index="origin_date", columns="age_months", values="incurred_loss")

    def drawn(title, key):
        return exhibit(page, title).locator(".chart").evaluate(f"(chart) => chart.data[0].{key}")

    assert drawn("The triangle", "z") == stored.stack().dropna().tolist()
    ratios = (stored.shift(-1, axis=1) / stored).stack().dropna()
    shown = [float(text) for text in drawn("Link ratios", "text")]
    assert shown[: len(ratios)] == pytest.approx(ratios.tolist(), abs=0.00051)
    changes = stored.diff(axis=1).stack().dropna().reset_index(name="change")
    years = changes.origin_date.dt.year + changes.age_months // 12
    assert drawn("Past development", "y") == changes.groupby(years).change.sum().tolist()


def test_policies_and_devices_have_pages_that_are_marked_synthetic(page):
    for view, expected in {
        PAGES[1]: ["Diversification over states and lines"],
        PAGES[2]: ["What makes up its price", "Its claims"],
        PAGES[3]: ["What moves its price", "Its daily scores"],
    }.items():
        charts = charts_of(page, view)
        assert titles(page) == expected
        assert all(chart["marks"] and chart["stamp"] == "SYNTHETIC" for chart in charts)
        assert page.locator("#page .finding .badge.stamped").count() == 1


def test_no_view_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    try:
        for view in ["summary", *ANALYSES_AND_QUALITY, *PAGES]:
            show(page, view)
            assert page.evaluate("document.documentElement.scrollWidth") == 375, view
    finally:
        page.set_viewport_size({"width": 1280, "height": 800})


def test_charts_are_drawn_at_the_papers_width_for_printing(page):
    show(page, "insurer/1767")
    widths = "[...document.querySelectorAll('#page .chart')].map((chart) => chart.layout.width)"
    page.evaluate(f"addEventListener('beforeprint', () => {{ window.printed = {widths} }})")

    assert page.pdf(format="A4").startswith(b"%PDF")
    assert max(page.evaluate("window.printed")) < 700 < max(page.evaluate(widths))


def test_every_reader_gives_one_insurer_the_same_reserve(page, demo, tmp_path):
    """The terminal, the insurer's own report, the workbook and SQL."""
    database = shutil.copyfile(demo.database, tmp_path / "one.duckdb")
    run_report(database, report := tmp_path / "one.html", "1767")
    run_workbook(database, tmp_path / "one.xlsx", "1767")
    with duckdb.connect(database) as session:
        session.execute("delete from reserves.recommended_reserves where insurer_id <> '1767'")
    with open_built(database) as session:
        printed = " ".join(" ".join(summary_lines(session)).split())
    ((mean, low, high, booked),) = demo.rows("""
        select unpaid, unpaid_p5, unpaid_p95, booked_reserve from reserves.reserve_totals
        where insurer_id = '1767'
    """)
    by_line = demo.rows("""
        select unpaid from reserves.recommended_reserves where insurer_id = '1767' order by 1 desc
    """)
    words = (
        f"about ${mean / 1e9:.1f} billion (90% range ${low / 1e9:.1f} to ${high / 1e9:.1f} "
        f"billion), so the booked ${booked / 1e9:.1f} billion"
    )
    own = page.context.new_page()
    own.goto(report.as_uri())
    own.wait_for_selector("body[data-drawn]")
    own.get_by_role("button", name="Show the numbers").first.click()
    rows = list(openpyxl.load_workbook(tmp_path / "one.xlsx", data_only=True)["Summary"].values)
    total = next(row for row in rows if str(row[0]).startswith("All at"))

    assert words in printed
    assert words in own.locator(".answer").first.inner_text()
    assert any(words in str(row[0]) for row in rows)
    assert [*total[1:4], total[5]] == pytest.approx([mean, low, high, booked], rel=1e-12)
    cells = own.locator("td:nth-child(2)").all_inner_texts()
    assert cells == [f"${unpaid:,.0f}" for (unpaid,) in by_line]


def test_one_insurers_report_holds_no_other(demo, tmp_path):
    run_report(demo.database, report := tmp_path / "one.html", "state farm mut grp")
    text = report.read_text("utf-8")
    data = gzip.decompress(base64.b64decode(re.search('id="data">(.*?)<', text)[1])).decode()
    names = demo.rows("select distinct insurer_name from core.triangles")

    assert [name for (name,) in names if name in data + text[:20_000]] == ["State Farm Mut Grp"]
    assert "synthetic" not in data
    with pytest.raises(LossmartError, match='Did you mean "1767"'):
        run_report(demo.database, report, "x1767")
