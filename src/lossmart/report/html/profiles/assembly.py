"""Fill the pages of insurers, policies and devices from the database."""

from collections import defaultdict
from contextlib import suppress

from duckdb import DuckDBPyConnection

from lossmart.report.html.content import Listing, ProfileOutline, Profiles, with_source
from lossmart.report.html.profiles import devices, insurers, policies
from lossmart.report.origins import source_of_table
from lossmart.report.reader import MISSING_TABLE_OR_COLUMN, Reader


def all_profiles(session: DuckDBPyConnection) -> list[Profiles]:
    """Return each kind of page of which the database has any."""
    reader, found = Reader(session, "audit"), []
    for outline in (insurers.OUTLINE, policies.OUTLINE, devices.OUTLINE):
        if any(reader.has_table(part.analysis, part.table) for part in outline.parts):
            with suppress(*MISSING_TABLE_OR_COLUMN):
                found.append(profiles_of(session, outline, outline.listing(reader)))
    return [each for each in found if each.names]


def profiles_of(session: DuckDBPyConnection, outline: ProfileOutline, listing: Listing) -> Profiles:
    """Return the listed pages, less those that would be empty."""
    keys, sentences, exhibits = list(listing.names), defaultdict(list), {}
    for part in outline.parts if keys else ():
        reader = Reader(session, part.analysis)
        if reader.build is None or not reader.has_table(part.analysis, part.table):
            continue
        source = source_of_table(reader, part.table)
        with suppress(*MISSING_TABLE_OR_COLUMN):
            for key, text in part.sentences(reader, keys):
                sentences[key].append((text, source))
        for title, make in part.exhibits.items():
            with suppress(*MISSING_TABLE_OR_COLUMN):
                if (exhibit := make(reader, keys)).rows:
                    exhibits[title] = with_source(exhibit, source)
    filled = {*sentences, *(row.key for exhibit in exhibits.values() for row in exhibit.rows)}
    names = {key: name for key, name in listing.names.items() if key in filled}
    return Profiles(outline.kind, names, sentences, exhibits, listing.cut)
