"""The manual builds as a site with no broken link, and the site loads nothing from elsewhere."""

import re
import sys

from tests.support.commands import CHECKOUT, succeeds


def test_the_site_builds_strictly_and_stands_alone(tmp_path):
    command = ["-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    succeeds(sys.executable, *command, cwd=CHECKOUT)

    pages = list(tmp_path.rglob("*.html"))
    assert len(pages) >= len(list((CHECKOUT / "docs").rglob("*.md")))
    remote = re.compile(r'<(?:script|link|img)\b[^>]*\b(?:src|href)="(?:https?:)?//[^"]*')
    assert [found for page in pages for found in remote.findall(page.read_text("utf-8"))] == []
