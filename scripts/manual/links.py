"""An MkDocs hook. A link to a file outside docs/ works in the repository, and not on the site."""

import re
from typing import Any

_OUTSIDE_LINK = re.compile(r"\[([^\]]+)\]\((?:\.\./)+((?:seeds|examples)/[^)]*)\)")


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Name such a file's path in place of the link."""
    return _OUTSIDE_LINK.sub(r"\1 (`\2` in the repository)", markdown)
