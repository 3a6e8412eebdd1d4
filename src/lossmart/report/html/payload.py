"""Exhibits as compact JSON, for the page's script."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from lossmart.report.html.content import Exhibit


def payload(title: str, exhibit: Exhibit) -> dict[str, Any]:
    """Return an exhibit as the page's script reads it, with its rows stored by column."""
    return {
        "title": title,
        "size": len(exhibit.rows),
        "values": {
            name: _encoded_column([getattr(row, name) for row in exhibit.rows])
            for name in vars(exhibit.rows[0])
        },
        "columns": [asdict(column) for column in exhibit.columns],
        "choosers": [asdict(chooser) for chooser in exhibit.choosers],
        "figure": exhibit.figure and asdict(exhibit.figure),
        "source": exhibit.source and asdict(exhibit.source),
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
    return round(number) if abs(number) >= 1e6 else float(f"{number:.7g}")
