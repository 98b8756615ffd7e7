"""The playbook: each activity's rule, in words."""

from collections.abc import Mapping
from dataclasses import replace

from sanxl.model.project import Project
from sanxl.model.rule import Rule
from sanxl.report.page import PROSE, STAFF, TEXT, Cell, Page
from sanxl.report.plan_sheet import text_width
from sanxl.results.result import Result

PLAYBOOK = "Playbook"


def rule_sentence(rule: Rule, period: str, crew: float | None = None) -> str:
    """
    >>> rule_sentence(Rule((0.8, 1.0, 1.25), (7.0, 12.5)), "day")
    'If it can start by day 7, allocate 0.80; by day 12.5, 1.00; later, 1.25.'
    >>> rule_sentence(Rule((13 / 12,)), "day", crew=12)
    'Allocate a crew of 13.'
    """
    first, *rest = (f"{a:.2f}" if round(a, 2) == a else f"{a:.10g}" for a in rule.allocations)
    if crew:
        first, *rest = (f"{crew * allocation:.6g}" for allocation in rule.allocations)
        first = f"a crew of {first}"
    if not rule.adapts:
        return f"Allocate {first}."
    times = [f"by {period} {time:.10g}" for time in rule.start_by]
    later = [f"{when}, {level}" for when, level in zip([*times[1:], "later"], rest, strict=True)]
    return "; ".join([f"If it can start {times[0]}, allocate {first}", *later]) + "."


def rule_sentences(project: Project, policy: Mapping[str, Rule]) -> dict[str, str]:
    period = (project.time_unit or "period").removesuffix("s")
    return {
        a.id: rule_sentence(policy[a.id], period, a.crew)
        for a in project.activities
        if not a.is_milestone and a.id not in project.status.finishes
    }


def playbook_page(result: Result, policy: Mapping[str, Rule]) -> Page:
    rules = rule_sentences(result.project, policy)
    activities = [activity for activity in result.project.activities if activity.id in rules]
    widths = [
        text_width([a.id for a in activities]),
        text_width([a.name for a in activities], 16),
        80,
        11,
    ]
    page = Page(PLAYBOOK, "What to allocate when each activity starts", widths, landscape=True)
    page.add_prose(
        "When an activity is ready to start, look up the time since the project began and staff it "
        "as its rule says. The cost on the summary is that of following these rules as printed."
    )
    page.add_header(["ID", "Name", "Rule", "Average allocation"], text_columns=3)
    page.frozen_rows = page.next_row - 1
    allocation = result.allocation
    rows: list[list[Cell]] = [[a.id, a.name, rules[a.id], allocation[a.id]] for a in activities]
    page.add(rows, [TEXT, replace(TEXT, wrap=True), PROSE, STAFF])
    return page
