"""How long the report takes to show an insurer's page: `python -m benchmarks.report REPORT`."""

import shutil
import statistics
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# It ends when every chart is drawn, and the browser has painted them.
_SECONDS_TO_SHOW = """async (key) => {
    const view = `insurer/${encodeURIComponent(key)}`;
    const started = performance.now();
    location.hash = view;
    do await new Promise(requestAnimationFrame); while (document.body.dataset.drawn !== view);
    await new Promise(requestAnimationFrame);
    return (performance.now() - started) / 1000;
}"""
_ONE_IN = 5


def main(report: Path) -> None:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(report.absolute().as_uri())
        page.wait_for_selector("body[data-drawn]")
        keys = page.evaluate("unpackedData().then(({ profiles }) => profiles[0].keys)")
        seconds = [page.evaluate(_SECONDS_TO_SHOW, key) for key in keys[::_ONE_IN]]
    print(
        f"{report.stat().st_size / 1e6:.1f} MB. Of {len(keys)} insurers, {len(seconds)} took a "
        f"median of {statistics.median(seconds):.2f} s, and at most {max(seconds):.2f} s."
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
