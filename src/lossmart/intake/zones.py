"""Write the SQL that turns a local time into UTC, by its zone's name."""

import datetime as dt
from zoneinfo import ZoneInfo

#: An abbreviation, or a name such as `America/Chicago`.
ZONE_NAME = r"[A-Z]{3,4}|[A-Z][A-Za-z]+/[\w/-]+"

# Hours east of UTC. Each has one meaning in the IANA's database of zones. CST does not, since China
# and Cuba use it too, and nor do CDT, PST and IST.
_UNAMBIGUOUS = {
    "HST": -10, "HDT": -9, "AKST": -9, "AKDT": -8, "PDT": -7, "MST": -7, "MDT": -6, "EST": -5,
    "EDT": -4, "AST": -4, "ADT": -3, "NST": -3.5, "NDT": -2.5, "WET": 0, "WEST": 1, "BST": 1,
    "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "SAST": 2, "AWST": 8, "JST": 9, "KST": 9,
    "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "UTC": 0, "GMT": 0,
}  # fmt: skip
# A fleet that is kept on one of these clocks may cross into the others.
_NORTH_AMERICAN = {"CST": -6, "CDT": -5, "PST": -8}
_WINTER_AND_SUMMER = (dt.datetime(2024, 1, 15), dt.datetime(2024, 7, 15))


def zone_offsets(zone: str | None) -> dict[str, float]:
    """Return the hours east of UTC of each abbreviation that is known, given the user's zone."""
    if zone is None:
        return _UNAMBIGUOUS
    own = {}
    for day in _WINTER_AND_SUMMER:
        time = day.replace(tzinfo=ZoneInfo(zone))
        own[time.tzname() or ""] = (time.utcoffset() or dt.timedelta()) / dt.timedelta(hours=1)
    american = _UNAMBIGUOUS | _NORTH_AMERICAN
    is_american = any(american.get(name) == hours < 0 for name, hours in own.items())
    return (american if is_american else _UNAMBIGUOUS) | own


def in_utc(time: str, zone: str | None) -> str:
    """Return SQL for a time with no zone of its own, which stays as it is if none is given."""
    return f"make_timestamp(epoch_us(timezone('{zone}', {time})))" if zone else time


def named_in_utc(time: str, name: str, zone: str | None) -> str:
    """Return SQL for a time in the zone that the SQL `name` holds. NULL if that is not known."""
    offsets = zone_offsets(zone).items()
    minutes = " ".join(f"when '{known}' then {round(60 * hours)}" for known, hours in offsets)
    return f"""if(
        contains({name}, '/'),
        make_timestamp(epoch_us(try_cast(concat({time}, ' ', {name}) as timestamptz))),
        {time} - to_minutes(case {name} {minutes} end)
    )"""
