"""Primavera P6's XER export: tab-separated tables, with times in hours.

The Python libraries for it are all under the GPL or LGPL, and we need only a few of its tables.
"""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from sanxl.errors import InputError, suggestion
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.cells.link_text import link_text
from sanxl.inputs.formats.delimited import decodings
from sanxl.inputs.records import Schedule
from sanxl.model.activity import Link
from sanxl.model.calendar import WEEKDAYS
from sanxl.wording import listed

Record = Mapping[str, str]
Tables = Mapping[str, Sequence[Record]]

_DAY_ZERO = datetime.date(1899, 12, 30)


def read_xer(data: bytes, name: str, wanted: str | None) -> Schedule:
    text, note = next(
        decodings(data.replace(b"\0", b"") if data.startswith(b"ERMHDR") else data, name)
    )
    if not text.startswith("ERMHDR") or not text.rstrip().endswith("%E"):
        raise InputError(f"{name} is not a whole XER file. Export it from Primavera again.")
    tables = _tables(text)
    try:
        schedule = _schedule(name, tables, _chosen(tables, name, wanted))
    except InputError:
        raise
    except (KeyError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} is damaged or lacks a field ({error}). Export it again."
        ) from None
    schedule.notes = [note.partition(" If names")[0]] if note else []
    return schedule


def _tables(text: str) -> Tables:
    tables: dict[str, list[Record]] = defaultdict(list)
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


def _chosen(tables: Tables, name: str, wanted: str | None) -> Record:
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


def _title(tables: Tables, project: Record) -> str:
    roots = (
        w
        for w in tables["PROJWBS"]
        if w["proj_id"] == project["proj_id"] and w.get("proj_node_flag") == "Y"
    )
    return next((root["wbs_name"] for root in roots), project["proj_short_name"])


def _schedule(name: str, tables: Tables, project: Record) -> Schedule:
    tasks = {
        task["task_id"]: task for task in tables["TASK"] if task["proj_id"] == project["proj_id"]
    }
    calendars = {calendar["clndr_id"]: calendar for calendar in tables["CALENDAR"]}
    commonest = Counter(task.get("clndr_id", "") for task in tasks.values()).most_common(1)[0][0]
    main = calendars.get(commonest, {})

    def days(hours: str | None, task: Record) -> float:
        """In the days of the task's own calendar, as Primavera shows it."""
        return _number(hours) / (
            _number(calendars.get(task.get("clndr_id", ""), main).get("day_hr_cnt")) or 8
        )

    links, outside = defaultdict(list), 0
    for relation in tables["TASKPRED"]:
        before, after = tasks.get(relation["pred_task_id"]), tasks.get(relation["task_id"])
        outside += bool(before) != bool(after)
        if before and after:
            lag = days(relation.get("lag_hr_cnt"), before)
            links[after["task_id"]].append(
                Link(before["task_code"], after["task_code"], relation["pred_type"][3:5], lag)
            )
    costs = _sums(tables["TASKRSRC"], ("act_reg_cost", "act_ot_cost"))
    fixed = _sums(tables["PROJCOST"], ("act_cost",))
    rows: list[dict[str, Value | None]] = [
        {
            "id": task["task_code"],
            "name": task.get("task_name"),
            "predecessors": link_text(links[key]),
            "duration": days(task["target_drtn_hr_cnt"], task),
            "cost": costs["target", key] + fixed["target", key] or None,
            "fixed_cost": fixed["target", key] or None,
            "actual_start": read_date(task.get("act_start_date")),
            "actual_finish": read_date(task.get("act_end_date")),
            "actual_cost": costs["actual", key] + fixed["actual", key] or None,
            "remaining_work": days(task.get("remain_drtn_hr_cnt"), task)
            if task.get("status_code") == "TK_Active"
            else None,
            "task_type": task.get("task_type"),
            "constraint": task.get("cstr_type") or task.get("cstr_type2"),
            "calendar": task.get("clndr_id"),
        }
        for key, task in tasks.items()
    ]
    if any(row["cost"] for row in rows):
        rows = [row | {"cost": row["cost"] or 0.0} for row in rows]
    begun = [day for row in rows if isinstance(day := row["actual_start"], datetime.date)]
    planned = read_date(project.get("plan_start_date"))
    start = min([*begun, *([planned] if planned else [])], default=None)
    working_days, holidays = _days_off(main.get("clndr_data", ""))
    terms = {
        "name": _title(tables, project),
        "time_unit": "working days",
        "hours_per_day": _number(main.get("day_hr_cnt")) or None,
        "working_days": " ".join(working_days),
        "start_date": start,
        "due_date": read_date(project.get("plan_end_date")) if start else None,
        "status_date": _status_date(project.get("last_recalc_date"), rows) if begun else None,
    }
    schedule = Schedule(name, rows, terms, [day for day in holidays if not start or day >= start])
    resources = {use.get("rsrc_id") for use in tables["TASKRSRC"] if use["task_id"] in tasks}
    schedule.count_unmodelled(
        {"Links to other projects": outside, "Limits on resources": len(resources)}
    )
    return schedule


def _sums(records: Sequence[Record], actuals: Sequence[str]) -> dict[tuple[str, str], float]:
    """Target and actual costs, by task."""
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for record in records:
        sums["target", record["task_id"]] += _number(record.get("target_cost"))
        sums["actual", record["task_id"]] += sum(_number(record.get(field)) for field in actuals)
    return sums


def _status_date(
    text: str | None, rows: Sequence[Mapping[str, Value | None]]
) -> datetime.date | None:
    """Ours is the end of a day. A data date is usually the morning after."""
    day = read_date(text)
    actuals = {row[key] for row in rows for key in ("actual_start", "actual_finish")}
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
