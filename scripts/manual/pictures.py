"""Take the manual's pictures from the demo's report: `python -m scripts.manual.pictures`."""

import argparse
import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).parents[2] / "docs"
WIDTH = 900

#: Each picture's view, and the height of the screen that it shows.
SCREENS = {"report": ("summary", 800), "insurer-page": ("insurer/1767", 880)}

#: Each picture's view, and the title of its chart.
CHARTS = {
    "reserve-ranges": ("insurer/1767", "The booked reserve within its range"),
    "reserve-methods": ("insurer/1767", "Methods side by side"),
    "reserves": ("reserves", "Beta by regression, beside hindsight"),
    "device-prices": ("telematics", "Claims by recommended price, on held-out devices"),
    "telematics": ("telematics", "One trip, coloured by state"),
    "diversification": ("diversification", "The largest insurers' ratios"),
    "mix-and-tail": ("diversification", "How often the tail was passed on Schedule P"),
    "law": ("law", "The event study, by form of company"),
    "policy-premiums": ("discounts", "Relativities"),
    "discounts": ("discounts", "Effectiveness by year since the course"),
}

#: The demo has no timed accidents, so this chart is from the report of the fleet that has.
CRASH_FLEET_CHARTS = {"premiums": ("telematics", "Pure premiums by risk class")}


def open_view(page: Page, report: Path, view: str) -> None:
    page.goto(f"{report.resolve().as_uri()}#{view}")
    page.wait_for_selector(f'body[data-drawn="{view}"]', timeout=120_000)


def save(picture: bytes, path: Path) -> None:
    """A palette makes the file about a third of the size."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    image.quantize(255, dither=Image.Dither.NONE).save(path, optimize=True)


def save_charts(page: Page, report: Path, charts: dict[str, tuple[str, str]]) -> None:
    for name, (view, title) in charts.items():
        open_view(page, report, view)
        heading = page.get_by_role("heading", name=title, exact=True)
        exhibit = page.locator(".exhibit:visible").filter(has=heading)
        save(exhibit.screenshot(), DOCS / "pictures" / f"{name}.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, nargs="?", default=Path("lossmart.html"))
    parser.add_argument("--crash-fleet", type=Path, help="the report of `demo-data --crash-fleet`")
    arguments = parser.parse_args()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        for name, (view, height) in SCREENS.items():
            page.set_viewport_size({"width": 1200, "height": height})
            open_view(page, arguments.report, view)
            save(page.screenshot(), DOCS / f"{name}.png")

        # A window taller than any chart, so that the report's fixed header covers none of them.
        page = browser.new_page(viewport={"width": WIDTH, "height": 1400})
        save_charts(page, arguments.report, CHARTS)
        if arguments.crash_fleet:
            save_charts(page, arguments.crash_fleet, CRASH_FLEET_CHARTS)


if __name__ == "__main__":
    main()
