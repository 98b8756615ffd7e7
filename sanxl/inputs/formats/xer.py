"""Primavera P6's XER export: tab-separated tables, with times in hours.

The Python libraries for it are all under the GPL or LGPL, and we need only a few of its tables.
"""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from sanxl.errors import InputError, suggestion
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.grid import tidy
from sanxl.inputs.cells.notation import as_id
from sanxl.inputs.formats.code_pages import decodings
from sanxl.inputs.records import (
    SPANNING,
    ActivityRecord,
    Findings,
    LinkRecord,
    Parameters,
    ProjectRecords,
    Typed,
)
from sanxl.model.calendar import WEEKDAYS
from sanxl.wording import listed

Line = Mapping[str, str]
Tables = Mapping[str, Sequence[Line]]

_SPANNING_TYPES = ("TT_LOE", "TT_WBS")
_DAY_ZERO = datetime.date(1899, 12, 30)


def read_xer(data: bytes, name: str, wanted: str | None) -> ProjectRecords:
    decoding = next(
        decodings(data.replace(b"\0", b"") if data.startswith(b"ERMHDR") else data, name)
    )
    text, note = decoding.text, decoding.note or decoding.doubt
    if not text.startswith("ERMHDR") or not text.rstrip().endswith("%E"):
        raise InputError(f"{name} is not a complete XER file. Export it from Primavera again.")
    tables = _tables(text)
    try:
        records = _records(tables, _chosen(tables, name, wanted))
    except InputError:
        raise
    except (KeyError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} is damaged, or a field is missing ({error}). Export it again."
        ) from None
    records.findings.assumptions += [note.partition(" If names")[0]] if note else []
    return records


def _tables(text: str) -> Tables:
    tables: dict[str, list[Line]] = defaultdict(list)
    table, columns = "", list[str]()
    for line in text.split("\n"):
        mark, *values = line.rstrip("\r").split("\t")
        if mark == "%T" and values:
            table = values[0]
        elif mark == "%F":
            columns = values
        elif mark == "%R":
            tables[table].append(dict(zip(columns, values, strict=False)))
    return tables


def _chosen(tables: Tables, name: str, wanted: str | None) -> Line:
    sizes = Counter(task["proj_id"] for task in tables["TASK"])
    projects = {p["proj_short_name"]: p for p in tables["PROJECT"] if sizes[p["proj_id"]]}
    if not projects:
        raise InputError(
            f"{name} holds no project with activities. Export a project, not resources."
        )
    if wanted is None and len(projects) == 1:
        return next(iter(projects.values()))
    for short_name, project in projects.items():
        if (wanted or "").casefold() in (
            short_name.casefold(),
            _title(tables, project).casefold(),
        ) and wanted:
            return project
    problem = f'has no project "{wanted}".{suggestion(wanted, projects)} It ' if wanted else ""
    raise InputError(
        f"{name} {problem}holds {listed(list(projects), 100)}. Choose one with --project."
    )


def _title(tables: Tables, project: Line) -> str:
    roots = (
        w
        for w in tables["PROJWBS"]
        if w["proj_id"] == project["proj_id"] and w.get("proj_node_flag") == "Y"
    )
    return next((root["wbs_name"] for root in roots), project["proj_short_name"])


def _records(tables: Tables, project: Line) -> ProjectRecords:
    tasks = {
        task["task_id"]: task for task in tables["TASK"] if task["proj_id"] == project["proj_id"]
    }
    calendars = {calendar["clndr_id"]: calendar for calendar in tables["CALENDAR"]}
    commonest = Counter(task.get("clndr_id", "") for task in tasks.values()).most_common(1)[0][0]
    main = calendars.get(commonest, {})
    # Times are in the days of each task's own calendar, as Primavera shows them.
    day_hours = {
        key: _number(calendars.get(task.get("clndr_id", ""), main).get("day_hr_cnt")) or 8
        for key, task in tasks.items()
    }
    activities = {key: _activity(task, day_hours[key]) for key, task in tasks.items()}
    _add_costs(activities, tables)

    links, outside = defaultdict(list), 0
    for relation in tables["TASKPRED"]:
        before, after = relation["pred_task_id"], relation["task_id"]
        outside += (before in tasks) != (after in tasks)
        if before in tasks and after in tasks:
            kind, lag = relation["pred_type"][3:5], _number(relation.get("lag_hr_cnt"))
            ends = activities[before].id, activities[after].id
            links[after].append(LinkRecord(*ends, kind, lag / day_hours[before]))

    dates = [activity.dates for activity in activities.values()]
    begun = [actual["actual_start"] for actual in dates if "actual_start" in actual]
    planned = read_date(project.get("plan_start_date"))
    start = min([*begun, *([planned] if planned else [])], default=None)
    working_days, holidays = _days_off(main.get("clndr_data", ""))
    actual_days = {day for actual in dates for day in actual.values()}
    terms: dict[str, Typed | None] = {
        "name": tidy(_title(tables, project)),
        "time_unit": "working days",
        "hours_per_day": _number(main.get("day_hr_cnt")),
        "working_days": " ".join(working_days),
        "start_date": start,
        "due_date": read_date(project.get("plan_end_date")) if start else None,
        "status_date": _status_date(project.get("last_recalc_date"), actual_days)
        if begun
        else None,
    }
    findings = Findings()
    resources = {use.get("rsrc_id") for use in tables["TASKRSRC"] if use["task_id"] in tasks}
    findings.not_modelled(
        {"Links to other projects": outside, "Limits on resources": len(resources)}
    )
    return ProjectRecords(
        list(activities.values()),
        [link for key in tasks for link in links[key]],
        Parameters({key: value for key, value in terms.items() if value}),
        findings,
        holidays=sorted(set(holidays)),
    )


def _activity(task: Line, day_hours: float) -> ActivityRecord:
    record = ActivityRecord(
        id=as_id(tidy(task["task_code"])),
        left_out=SPANNING if task.get("task_type") in _SPANNING_TYPES else "",
        has_constraint=bool(task.get("cstr_type") or task.get("cstr_type2")),
        calendar=task.get("clndr_id", ""),
    )
    remaining = _number(task.get("remain_drtn_hr_cnt")) / day_hours
    record.update(
        {
            "name": tidy(task.get("task_name", "")),
            "duration": _number(task["target_drtn_hr_cnt"]) / day_hours,
            "actual_start": read_date(task.get("act_start_date")),
            "actual_finish": read_date(task.get("act_end_date")),
            "remaining_work": remaining if task.get("status_code") == "TK_Active" else None,
        }
    )
    return record


def _add_costs(activities: Mapping[str, ActivityRecord], tables: Tables) -> None:
    costs = _sums(tables["TASKRSRC"], ("act_reg_cost", "act_ot_cost"))
    fixed = _sums(tables["PROJCOST"], ("act_cost",))
    totals = {key: costs["target", key] + fixed["target", key] for key in activities}
    has_costs = any(totals.values())
    for key, activity in activities.items():
        activity.update(
            {
                "cost": totals[key] if has_costs else None,
                "fixed_cost": fixed["target", key] or None,
                "actual_cost": costs["actual", key] + fixed["actual", key] or None,
            }
        )


def _sums(records: Sequence[Line], actuals: Sequence[str]) -> dict[tuple[str, str], float]:
    """Target and actual costs, by task."""
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for record in records:
        sums["target", record["task_id"]] += _number(record.get("target_cost"))
        sums["actual", record["task_id"]] += sum(_number(record.get(field)) for field in actuals)
    return sums


def _status_date(text: str | None, actuals: Collection[datetime.date]) -> datetime.date | None:
    """Ours is the end of a day. A data date is usually the morning after."""
    day = read_date(text)
    is_morning = (text or "")[11:13] < "12" and day not in actuals
    return day and day - datetime.timedelta(is_morning)


def _number(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def _days_off(data: str) -> tuple[list[str], list[datetime.date]]:
    """A working day reads (0||2()((0||0(s|08:00…, and a day off (0||1()()). Sunday is 1."""
    week, _, exceptions = re.sub(r"[\s\x7f]", "", data).partition("Exceptions")
    working = [WEEKDAYS[int(day) - 2] for day in re.findall(r"\(0\|\|([1-7])\(\)\(\(", week)]
    serials = re.findall(r"\(d\|(\d{1,6})\)\(\)", exceptions)
    return working, [_DAY_ZERO + datetime.timedelta(int(serial)) for serial in serials]
