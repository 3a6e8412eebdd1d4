"""The insurers that a database knows, and how a user's word finds one."""

from collections.abc import Mapping

from lossmart.errors import LossmartError, did_you_mean
from lossmart.report.reader import Reader

# Each table that names insurers, and what makes one of them large.
_TABLES = {
    "core.triangles": "coalesce(earned_premium, incurred_loss, paid_loss)",
    "diversification.insurer_diversification": "direct_premiums_written",
    "diversification.schedule_p_diversification": "earned_premium",
}


def insurer_names(reader: Reader) -> dict[str, str]:
    """Return each insurer's name by its ID, the largest first."""
    found = [
        row
        for table, size in _TABLES.items()
        if reader.has_table(*table.split("."))
        for row in reader.rows_if_present(f"""
            select insurer_id, max(insurer_name) as name, coalesce(max({size}), 0) as size
            from {table} group by insurer_id
        """)
    ]
    names = {row.insurer_id: row.name for row in reversed(found) if row.name}
    by_size = sorted(found, key=lambda row: (-row.size, row.insurer_id))
    return {row.insurer_id: names.get(row.insurer_id, row.insurer_id) for row in by_size}


def find_insurer(names: Mapping[str, str], given: str) -> str:
    """Return the ID that was given, or that of the one insurer with this name."""
    named = [key for key, name in names.items() if name.casefold() == given.casefold()]
    if given in names or len(named) == 1:
        return given if given in names else named[0]
    alike = [key for key, name in names.items() if given.casefold() in name.casefold()]
    hint = f" Give one of these IDs: {examples(names, alike)}." if alike else ""
    hint = hint or did_you_mean(given, names) or f" It has {examples(names, list(names))}."
    raise LossmartError(f'The database has no insurer with the ID "{given}".{hint}')


def examples(names: Mapping[str, str], keys: list[str]) -> str:
    """List the first few of these insurers, for a message."""
    shown = [key if names[key] == key else f"{key} ({names[key]})" for key in keys[:5]]
    return (", ".join(shown) or "none") + (f" and {len(keys) - 5:,} more" if keys[5:] else "")
