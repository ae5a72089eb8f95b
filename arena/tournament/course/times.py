"""Reads the times of a course, which are what a clock in the course's time zone shows."""

import re
import zoneinfo
from datetime import datetime

from arena.core.errors import InputError, did_you_mean

_TIME = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?: +|T)(\d\d?):(\d\d)(?::(\d\d))?")
_YEARS = range(1970, 3000)


def read_local_time(text: str) -> datetime:
    found = _TIME.fullmatch(text.strip())
    if not found:
        problem = f"'{text}' is not a date with a time."
        raise InputError(f"{problem} Write it like 2027-01-31 23:59, without a time zone.")
    year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
    if year not in _YEARS:
        raise InputError(f"the year in '{text}' is too far away. Write it like 2027-01-31 23:59.")
    try:
        return datetime(year, month, day, hour, minute, second)
    except ValueError as error:
        raise InputError(f"there is no time '{text}': {error}.") from None


def read_timezone(name: str) -> str:
    """The standard spelling of an IANA name."""
    known = {one.casefold(): one for one in zoneinfo.available_timezones() - {"localtime"}}
    word = name.strip().replace(" ", "_").casefold()
    if word in known:
        return known[word]
    cities = sorted(one for key, one in known.items() if key.endswith(f"/{word}"))
    hint = f" Did you mean '{cities[0]}'?" if cities else did_you_mean(name, known.values())
    raise InputError(f"there is no time zone '{name}'.{hint or ' Write it like Europe/Vienna.'}")


def seconds_since_epoch(local: datetime, zone: zoneinfo.ZoneInfo) -> float:
    """A change of daylight saving gives some times two meanings. The later one counts."""
    return max(local.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
