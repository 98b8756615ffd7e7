"""MS Project's XML (MSPDI). Times in it are minutes, and link lags tenths of a minute."""

import datetime
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from sanxl.errors import InputError, raise_if_any
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.grid import tidy
from sanxl.inputs.records import (
    INACTIVE,
    ActivityRecord,
    Findings,
    LinkRecord,
    Parameters,
    ProjectRecords,
    Typed,
    parents_by_depth,
)
from sanxl.model.calendar import WEEKDAYS, Calendar, calendar_of
from sanxl.model.terms import check_terms

_KINDS = ("FF", "FS", "SF", "SS")
_PERCENT_FORMATS = ("19", "20", "51", "52")
_ELAPSED_FORMATS = ("4", "6", "8", "10", "12", "36", "38", "40", "42", "44")
_DURATION = re.compile(r"PT([0-9.]+)H([0-9.]+)M([0-9.]+)S")
_LONGEST_HOLIDAY = 366


def read_mspdi(data: bytes, name: str) -> ProjectRecords:
    try:
        root = ElementTree.fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            f"{name} has a DTD or entities, which MS Project never writes. Save it again."
        ) from None
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(
            f"{name} is damaged: it is not well-formed XML ({error}). Save it again."
        ) from None
    if root.find("{*}Tasks") is None or not root.tag.endswith("Project"):
        raise InputError(
            f"{name} is not MS Project XML. From MS Project, use Save As > XML Format. "
            "From Primavera, export XER."
        )
    try:
        return _records(root)
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} has a value that cannot be read ({error}). Save it again."
        ) from None


def _records(root: Element) -> ProjectRecords:
    # The task with UID 0 is the whole project.
    tasks = {
        _text(task, "UID"): task
        for task in root.iterfind("{*}Tasks/{*}Task")
        if _text(task, "UID") != "0" and _text(task, "IsNull") != "1"
    }
    calendars = root.iterfind("{*}Calendars/{*}Calendar")
    main = next(
        (c for c in calendars if _text(c, "UID") == _text(root, "CalendarUID")), Element("")
    )
    terms = _terms(root, main)
    raise_if_any(check_terms(terms))
    calendar = calendar_of(terms)
    activities = {uid: _activity(task, root, calendar) for uid, task in tasks.items()}
    has_begun = any("actual_start" in activity.dates for activity in activities.values())
    if has_begun and (day := _date(root, "StatusDate")):
        terms["status_date"] = day

    links, outside = [], 0
    for uid, task in tasks.items():
        for link in task.iterfind("{*}PredecessorLink"):
            before = activities.get(_text(link, "PredecessorUID"))
            if before and _text(link, "CrossProject") != "1":
                links.append(_link(link, before.id, activities[uid].id, calendar))
            else:
                outside += 1

    findings = Findings()
    resources = [r for r in root.iterfind("{*}Resources/{*}Resource") if _text(r, "Name")]
    delayed = [task for task in tasks.values() if float(_text(task, "LevelingDelay") or 0)]
    findings.not_modelled(
        {
            "Links to other projects": outside,
            "Limits on resources": len(resources),
            "Levelling delays": len(delayed),
        }
    )
    findings.elapsed(sum(_text(t, "DurationFormat") in _ELAPSED_FORMATS for t in tasks.values()))
    levels = [int(_text(task, "OutlineLevel") or 1) for task in tasks.values()]
    return ProjectRecords(
        list(activities.values()),
        links,
        Parameters(terms),
        findings,
        parents_by_depth([activity.id for activity in activities.values()], levels),
        holidays=sorted(set(_holidays(main))),
    )


def _terms(root: Element, calendar: Element) -> dict[str, Typed]:
    week = {
        _text(day, "DayType"): _text(day, "DayWorking")
        for day in calendar.iterfind("{*}WeekDays/{*}WeekDay")
    }
    terms: dict[str, Typed | None] = {
        "name": _text(root, "Title"),
        "time_unit": "working days",
        "hours_per_day": float(_text(root, "MinutesPerDay") or 480) / 60,
        "working_days": " ".join(WEEKDAYS[n - 2] for n in range(1, 8) if week.get(str(n)) == "1"),
        "start_date": _date(root, "StartDate"),
    }
    return {key: value for key, value in terms.items() if value}


def _activity(task: Element, root: Element, calendar: Calendar) -> ActivityRecord:
    record = ActivityRecord(
        id=_text(task, "ID") or _text(task, "UID"),
        left_out=INACTIVE if _text(task, "Active") == "0" else "",
        is_manual=_text(task, "Manual") == "1",
        has_constraint=bool(_text(task, "ConstraintType").strip("0") or _text(task, "Deadline")),
        calendar=_text(task, "CalendarUID").replace("-1", "") or _text(root, "CalendarUID"),
    )
    begun, ended = _date(task, "ActualStart"), _date(task, "ActualFinish")
    duration, remaining = (
        _days(_minutes(_text(task, child)), _text(task, "DurationFormat"), calendar)
        for child in ("Duration", "RemainingDuration")
    )
    record.update(
        {
            "name": _text(task, "Name"),
            "duration": duration,
            "cost": _money(task, "Cost"),
            "fixed_cost": _money(task, "FixedCost") or None,
            "actual_start": begun,
            "actual_finish": ended,
            "actual_cost": _money(task, "ActualCost") or None,
            "remaining_work": remaining if begun and not ended else None,
        }
    )
    return record


def _link(link: Element, before: str, after: str, calendar: Calendar) -> LinkRecord:
    lag, written_as = float(_text(link, "LinkLag") or 0), _text(link, "LagFormat")
    kind = _KINDS[int(_text(link, "Type") or 1)]
    if written_as in _PERCENT_FORMATS:
        return LinkRecord(before, after, kind, share=lag / 100)
    return LinkRecord(before, after, kind, _days(lag / 10, written_as, calendar))


def _days(minutes: float, written_as: str, calendar: Calendar) -> float:
    if written_as in _ELAPSED_FORMATS:
        return calendar.periods(minutes / 1440, "days", elapsed=True)
    return minutes / (60 * calendar.hours_per_day)


def _date(element: Element, child: str) -> datetime.date | None:
    return read_date(_text(element, child)[:10])


def _text(element: Element, child: str) -> str:
    return tidy(element.findtext(f"{{*}}{child}") or "")


def _money(task: Element, child: str) -> float:
    return float(_text(task, child) or 0) / 100  # it is kept in hundredths


def _minutes(duration: str) -> float:
    found = _DURATION.fullmatch(duration or "PT0H0M0S")
    if not found:
        raise ValueError(duration)
    return 60 * float(found[1]) + float(found[2]) + float(found[3]) / 60


def _holidays(calendar: Element) -> Iterator[datetime.date]:
    """Days off in a row. An exception that recurs is written out under WeekDays as well."""
    plain = [
        e for e in calendar.iterfind("{*}Exceptions/{*}Exception") if _text(e, "Type") in ("", "1")
    ]
    for exception in (*calendar.iterfind("{*}WeekDays/{*}WeekDay"), *plain):
        first, last = (_date(exception, f"TimePeriod/{{*}}{end}") for end in ("FromDate", "ToDate"))
        if first and last and _text(exception, "DayWorking") == "0":
            yield from (
                first + datetime.timedelta(n)
                for n in range(min((last - first).days + 1, _LONGEST_HOLIDAY))
            )
