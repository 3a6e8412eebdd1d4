"""The dashboard as an actuary sees it: imported by one command, and loaded in Chromium."""

import re
import shutil
from dataclasses import replace

import duckdb
import pytest
from playwright.sync_api import expect

from lossmart.cli.dashboard import run_dashboard
from lossmart.export.dashboard import bundle
from lossmart.export.dashboard.tabs import BANNER, TABS
from tests.support.commands import LOSSMART, Built, run, succeeds
from tests.support.files import write
from tests.support.superset import USER, configured, initialised, logged_in, serving
from tests.support.triangle_files import PAID

pytestmark = pytest.mark.bi
expect.set_options(timeout=90_000)

NO_ROWS = re.compile("No results were returned|No data")
# The share of a canvas that is drawn in colour. Axes and their labels are grey.
COLOURED = """(canvas) => {
    const {data} = canvas.getContext("2d").getImageData(0, 60, canvas.width, canvas.height - 60);
    let coloured = 0;
    for (let i = 0; i < data.length; i += 4) {
        const rgb = [data[i], data[i + 1], data[i + 2]];
        coloured += data[i + 3] > 200 && Math.max(...rgb) - Math.min(...rgb) > 40;
    }
    return coloured / (data.length / 4);
}"""


@pytest.fixture(scope="module")
def superset(tmp_path_factory):
    return initialised(tmp_path_factory.mktemp("superset"))


@pytest.fixture(scope="module")
def session(superset):
    with serving(superset) as address, logged_in(address) as page:
        yield address, page


@pytest.fixture
def page(session):
    """Whatever a test does on it, nothing fails, and no other server answers."""
    address, page = session
    errors, responses = [], []
    listeners = {
        "pageerror": lambda error: errors.append(error),
        "response": lambda response: responses.append(response),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    yield page
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert errors == []
    assert [one.url for one in responses if one.status >= 400] == []
    assert [
        one.url for one in responses if not one.url.removeprefix("blob:").startswith(address)
    ] == []


def imported(superset, database):
    """Return the dashboard's address."""
    printed = succeeds(
        *(LOSSMART, "dashboard", "--database", database, "--superset", superset.program),
        env=superset.environment(),
    )
    return re.search(r"/superset/\S+", printed)[0]


@pytest.fixture(scope="module")
def demo_address(superset, demo):
    return imported(superset, demo.database)


def chart(page, title):
    return page.locator(f'[data-test-chart-name="{title}"]')


def rows(page, title):
    return chart(page, title).locator("tbody tr")


def show(page, tab):
    page.get_by_role("tab", name=tab).click()


def choose(page, column, value):
    page.locator(f'[data-test="NATIVE_FILTER-{column}"]').click()
    page.keyboard.type(value)
    page.locator(".ant-select-item-option:visible").get_by_text(value, exact=True).first.click()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Apply").click()


def assert_draws(page, shown):
    if shown.params["viz_type"] == "table":
        expect(rows(page, shown.title).first).to_be_visible()
        return
    canvas = chart(page, shown.title).locator("canvas").first.element_handle()
    page.wait_for_function(f"(canvas) => ({COLOURED})(canvas) > 0.002", arg=canvas)


def dollars(amount):
    return f"${amount:,.0f}"


def test_every_chart_of_the_demo_draws_and_shows_its_origin(page, demo_address):
    page.goto(demo_address)
    expect(rows(page, BANNER.title)).to_contain_text("policy_years, state_page, telematics")
    for tab in TABS:
        show(page, tab.title)
        for shown in tab.charts:
            if shown.dataset.name == "skipped_analyses":
                expect(chart(page, shown.title)).to_contain_text(NO_ROWS)
                continue
            assert_draws(page, shown)
            if shown.params["viz_type"] == "table":
                is_real = "reserve" in shown.dataset.name or "schedule_p" in shown.dataset.name
                origin = rows(page, shown.title).first.locator("td").first
                expect(origin).to_have_text("Real public" if is_real else "SYNTHETIC")


def test_the_figures_are_those_of_sql(page, demo_address, demo):
    page.goto(demo_address)
    for tab, title, sql, form in [
        (
            "Reserves",
            "Reserves in sum",
            "select sum(unpaid) from reserves.recommended_reserves where is_reliable",
            "${:,.0f}",
        ),
        (
            "Device prices",
            "Each device's price, the highest first",
            "select max(premium_per_mile) from telematics.device_prices",
            "${:.4f}",
        ),
        (
            "Rate indication",
            "The overall rate change",
            "select indicated_premium from discounts.rate_indication",
            "${:,.0f}",
        ),
        (
            "Diversification",
            "Each insurer across states and lines, in the latest year",
            """
            select diversification_ratio_shrunk from diversification.insurer_diversification
            order by year desc, direct_premiums_written desc limit 1
            """,
            "{:.2f}",
        ),
        (
            "Law effects",
            "The average effect of the law",
            """
            select estimate from law.law_average_effects
            where (outcome, sample, average) = ('underwriting_risk', 'all', 'simple')
            """,
            "{:.3g}",
        ),
    ]:
        show(page, tab)
        ((figure,),) = demo.rows(sql)
        cell = rows(page, title).get_by_text(form.format(figure), exact=True)
        expect(cell.first).to_be_visible()


def test_the_filters_narrow_the_reserves_to_one_insurer_and_line(page, demo_address, demo):
    figures = "select unpaid, unpaid_p5, unpaid_p95 from reserves.{} where insurer_id = '1767'"
    (total,) = demo.rows(figures.format("reserve_totals"))
    (line,) = demo.rows(figures.format("recommended_reserves") + " and line = 'Other liability'")
    page.goto(demo_address)
    expect(rows(page, "Each insurer and line")).to_have_count(10)

    choose(page, "insurer", "State Farm Mut Grp (1767)")
    expect(rows(page, "Each insurer and line")).to_have_count(5)
    choose(page, "line", "Other liability")

    expect(rows(page, "Each insurer and line")).to_have_count(1)
    expect(rows(page, "Each insurer and line")).to_contain_text("".join(map(dollars, line)))
    expect(rows(page, "Reserves in sum")).to_contain_text([dollars(line[0])])
    totals = rows(page, "Each insurer's total, of all its lines whichever line is chosen")
    expect(totals).to_have_count(1)
    expect(totals).to_contain_text("".join(map(dollars, total)))


def test_a_rebuild_shows_on_reloading_and_empty_tabs_load(page, superset, tmp_path):
    # A file with a schema's name, in a folder that an address might mangle.
    built = Built(tmp_path / "year end 100%" / "reserves.duckdb")
    built.database.parent.mkdir()

    def rebuilt(factor):
        lines = ["Paid losses", "Accident Year,12,24,36,48"] + [
            ",".join([str(year), *(str(factor * paid) for paid in row), *[""] * (4 - len(row))])
            for year, row in PAID.items()
        ]
        folder = write(tmp_path / "in", {"triangles.csv": "\n".join(lines)})
        succeeds(LOSSMART, "build", "--input", folder, "--output", built.database)
        ((unpaid,),) = built.rows("select unpaid from reserves.reserves.recommended_reserves")
        return dollars(unpaid)

    before = rebuilt(1)
    page.goto(imported(superset, built.database))
    for title in ("Reserves in sum", "Each insurer and line"):
        expect(rows(page, title)).to_contain_text([re.compile(f"User.*{re.escape(before)}")])
    for tab in TABS[1:-1]:
        show(page, tab.title)
        for shown in tab.charts:
            expect(chart(page, shown.title)).to_contain_text(NO_ROWS)
    show(page, "Data")
    expect(chart(page, "Analyses that did not run")).to_contain_text("telematics input is absent")

    after = rebuilt(7)
    assert after != before
    page.reload()
    show(page, "Reserves")
    for title in ("Reserves in sum", "Each insurer and line"):
        expect(rows(page, title)).to_contain_text([after])
    # `lossmart score` writes in place, which a connection left open would prevent.
    page.goto("about:blank")
    page.wait_for_timeout(2000)
    duckdb.connect(built.database).close()


def test_importing_again_replaces_the_dashboard_of_an_earlier_release(
    page, superset, demo, tmp_path, monkeypatch
):
    database = shutil.copyfile(demo.database, tmp_path / "kept.duckdb")
    earlier = replace(BANNER.dataset, sql=BANNER.dataset.sql.replace("'None'", "'Earlier'"))
    with monkeypatch.context() as patch:
        patch.setattr(bundle, "BANNER", replace(BANNER, dataset=earlier))
        for name, value in superset.environment().items():
            patch.setenv(name, value)
        run_dashboard(database, superset=superset.program)
    address = imported(superset, database)
    assert imported(superset, database) == address

    page.goto(address)
    expect(rows(page, BANNER.title)).to_contain_text("schedule_pNone")
    expect(rows(page, "Each insurer and line")).to_have_count(10)
    listed = page.request.get("/api/v1/dashboard/").json()["result"]
    assert [one["dashboard_title"] for one in listed].count("Lossmart: kept.duckdb") == 1


def test_a_zip_file_imports_on_the_page_of_dashboards(page, demo, tmp_path):
    elsewhere = shutil.copyfile(demo.database, tmp_path / "elsewhere.duckdb")
    output = tmp_path / "dashboard.zip"
    succeeds(
        *(LOSSMART, "dashboard", "--database", demo.database),
        *("--output", output, "--path-on-server", elsewhere),
    )
    page.goto("/dashboard/list/")
    page.locator('[data-test="import-button"]').click()
    page.locator("input[type=file]").set_input_files(output)
    page.get_by_role("dialog").get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("link", name="Lossmart: elsewhere.duckdb").click()
    expect(rows(page, "Each insurer and line")).to_have_count(10)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("owner", 'no user "nobody"'),
        ("tables", "Its own database is not set up"),
        ("configuration", "It found no configuration"),
    ],
)
def test_a_failed_import_names_its_cause(superset, demo, tmp_path, fault, cause):
    environment = (superset if fault == "owner" else configured(tmp_path)).environment()
    if fault == "configuration":
        del environment["SUPERSET_CONFIG_PATH"]
        environment.pop("SUPERSET_SECRET_KEY", None)
    done = run(
        *(LOSSMART, "dashboard", "--database", demo.database, "--superset", superset.program),
        *("--owner", "nobody" if fault == "owner" else USER),
        env=environment,
    )
    assert done.returncode == 1
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
