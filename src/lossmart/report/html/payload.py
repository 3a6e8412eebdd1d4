"""Exhibits as compact JSON, for the page's script."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from lossmart.report.html.content import Exhibit, Profiles


def payload(title: str, exhibit: Exhibit) -> dict[str, Any]:
    """Return an exhibit as the page's script reads it, with its rows stored by column."""
    return {
        "title": title,
        "size": len(exhibit.rows),
        "values": {
            name: _encoded_column([getattr(row, name) for row in exhibit.rows])
            for name in vars(exhibit.rows[0])
            if name != "key"
        },
        "columns": [asdict(column) for column in exhibit.columns],
        "choosers": [asdict(chooser) for chooser in exhibit.choosers],
        "figure": exhibit.figure and asdict(exhibit.figure),
        "source": exhibit.source and asdict(exhibit.source),
    }


def profiles_payload(profiles: Profiles) -> dict[str, Any]:
    """Return the pages of one kind. Each list has an entry for each key."""
    sentences = [profiles.sentences.get(key, ()) for key in profiles.names]
    sources = list(dict.fromkeys(source for own in sentences for _, source in own))
    exhibits = []
    for title, exhibit in profiles.exhibits.items():
        # In the order of the keys, each key's rows start where the last one's end.
        places = {key: place for place, key in enumerate(profiles.names)}
        rows = sorted(exhibit.rows, key=lambda row: places[row.key])
        counts = Counter(row.key for row in rows)
        more = {"caption": exhibit.caption, "sizes": [counts[key] for key in profiles.names]}
        exhibits.append(payload(title, replace(exhibit, rows=rows)) | more)
    return {
        "kind": profiles.kind,
        "keys": list(profiles.names),
        "names": ["" if name == key else name for key, name in profiles.names.items()],
        "sentences": [[(text, sources.index(source)) for text, source in own] for own in sentences],
        "sources": [asdict(source) for source in sources],
        "exhibits": exhibits,
        "cut": profiles.cut,
    }


def _encoded_column(values: Sequence[Any]) -> dict[str, list[Any]] | list[Any]:
    """Round a column of numbers, or store each of a column's distinct texts once."""
    if not any(isinstance(value, str) for value in values):
        return [_rounded(value) for value in values]
    codes = {level: code for code, level in enumerate(dict.fromkeys(values))}
    return {"levels": list(codes), "codes": [codes[value] for value in values]}


def _rounded(value: Any) -> Any:
    """Round a number, keeping more digits than the page ever shows and every whole dollar."""
    if not isinstance(value, float | Decimal):
        return value
    number = float(value)
    if not math.isfinite(number):
        return None
    return round(number) if abs(number) >= 1e6 or number.is_integer() else float(f"{number:.7g}")
