"""MS Project's XML (MSPDI). Times in it are minutes, and link lags tenths of a minute."""

import datetime
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from sanxl.errors import InputError
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.records import Schedule
from sanxl.model.calendar import WEEKDAYS

_KINDS = ("FF", "FS", "SF", "SS")
_PERCENT_FORMATS = ("19", "20", "51", "52")
_ELAPSED_FORMATS = ("4", "6", "8", "10", "12", "36", "38", "40", "42", "44")
_DURATION = re.compile(r"PT([0-9.]+)H([0-9.]+)M([0-9.]+)S")
_LONGEST_HOLIDAY = 366


def read_mspdi(data: bytes, name: str) -> Schedule:
    try:
        root = ElementTree.fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(f"{name} has a DTD or entities, which MS Project never writes.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"{name} is not well-formed XML ({error}). Save it again.") from None
    if root.find("{*}Tasks") is None or not root.tag.endswith("Project"):
        raise InputError(
            f"{name} is not MS Project XML. From MS Project, use Save As > XML Format. "
            "From Primavera, export XER."
        )
    try:
        return _schedule(name, root)
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} has a value that cannot be read ({error}). Save it again."
        ) from None


def _schedule(name: str, root: Element) -> Schedule:
    minutes = float(_text(root, "MinutesPerDay") or 480)
    # The task with UID 0 is the whole project.
    tasks = {
        _text(task, "UID"): task
        for task in root.iterfind("{*}Tasks/{*}Task")
        if _text(task, "UID") != "0" and _text(task, "IsNull") != "1"
    }
    outside = 0
    rows: list[dict[str, Value | None]] = []
    for task in tasks.values():
        links = task.findall("{*}PredecessorLink")
        inside = [link for link in links if _text(link, "PredecessorUID") in tasks]
        outside += len(links) - len(inside)
        own_calendar = _text(task, "CalendarUID").replace("-1", "") or _text(root, "CalendarUID")
        rows.append(
            {
                "id": _text(task, "ID"),
                "name": _text(task, "Name"),
                "predecessors": "; ".join(_link_text(link, tasks, minutes) for link in inside),
                "duration": _time(
                    _minutes(_text(task, "Duration")), _text(task, "DurationFormat"), minutes
                ),
                "cost": _money(task, "Cost"),
                "fixed_cost": _money(task, "FixedCost") or None,
                "actual_start": (begun := read_date(_text(task, "ActualStart")[:10])),
                "actual_finish": (ended := read_date(_text(task, "ActualFinish")[:10])),
                "actual_cost": _money(task, "ActualCost") or None,
                "remaining_work": _minutes(_text(task, "RemainingDuration")) / minutes
                if begun and not ended
                else None,
                "level": _text(task, "OutlineLevel"),
                "active": "No" if _text(task, "Active") == "0" else None,
                "mode": "Manual" if _text(task, "Manual") == "1" else None,
                "constraint": _text(task, "ConstraintType").strip("0") or _text(task, "Deadline"),
                "calendar": own_calendar,
            }
        )
    calendars = root.iterfind("{*}Calendars/{*}Calendar")
    calendar = next(
        (c for c in calendars if _text(c, "UID") == _text(root, "CalendarUID")), Element("")
    )
    week = {
        _text(day, "DayType"): _text(day, "DayWorking")
        for day in calendar.iterfind("{*}WeekDays/{*}WeekDay")
    }
    terms: dict[str, Value | None] = {
        "name": _text(root, "Title"),
        "time_unit": "working days",
        "hours_per_day": minutes / 60,
        "working_days": " ".join(WEEKDAYS[n - 2] for n in range(1, 8) if week.get(str(n)) == "1"),
        "start_date": read_date(_text(root, "StartDate")[:10]),
        "status_date": read_date(_text(root, "StatusDate")[:10])
        if any(row["actual_start"] for row in rows)
        else None,
    }
    schedule = Schedule(name, rows, terms, sorted(set(_holidays(calendar))))
    resources = [r for r in root.iterfind("{*}Resources/{*}Resource") if _text(r, "Name")]
    delayed = [task for task in tasks.values() if float(_text(task, "LevelingDelay") or 0)]
    schedule.count_unmodelled(
        {
            "Links to other projects": outside,
            "Limits on resources": len(resources),
            "Levelling delays": len(delayed),
        }
    )
    return schedule


def _text(element: Element, child: str) -> str:
    return (element.findtext(f"{{*}}{child}") or "").strip()


def _money(task: Element, child: str) -> float:
    return float(_text(task, child) or 0) / 100  # it is kept in hundredths


def _minutes(duration: str) -> float:
    found = _DURATION.fullmatch(duration or "PT0H0M0S")
    if not found:
        raise ValueError(duration)
    return 60 * float(found[1]) + float(found[2]) + float(found[3]) / 60


def _time(minutes: float, written_as: str, minutes_per_day: float) -> str | float:
    return (
        f"{minutes / 1440:.10f}ed" if written_as in _ELAPSED_FORMATS else minutes / minutes_per_day
    )


def _link_text(link: Element, tasks: dict[str, Element], minutes_per_day: float) -> str:
    lag, written_as = float(_text(link, "LinkLag") or 0), _text(link, "LagFormat")
    size = (
        f"{abs(lag):g}%"
        if written_as in _PERCENT_FORMATS
        else _time(abs(lag) / 10, written_as, minutes_per_day)
    )
    other = _text(tasks[_text(link, "PredecessorUID")], "ID")
    return f"{other}{_KINDS[int(_text(link, 'Type') or 1)]}{'-' if lag < 0 else '+'}{size}"


def _holidays(calendar: Element) -> Iterator[datetime.date]:
    """Days off in a row. An exception that recurs is written out under WeekDays as well."""
    plain = [
        e for e in calendar.iterfind("{*}Exceptions/{*}Exception") if _text(e, "Type") in ("", "1")
    ]
    for exception in (*calendar.iterfind("{*}WeekDays/{*}WeekDay"), *plain):
        first, last = (
            read_date(_text(exception, f"TimePeriod/{{*}}{end}")[:10])
            for end in ("FromDate", "ToDate")
        )
        if first and last and _text(exception, "DayWorking") == "0":
            yield from (
                first + datetime.timedelta(n)
                for n in range(min((last - first).days + 1, _LONGEST_HOLIDAY))
            )
