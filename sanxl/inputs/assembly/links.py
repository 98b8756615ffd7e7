"""From link records to links between activities, with a summary's applied to what it contains."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sanxl.errors import InputError
from sanxl.inputs.records import ProjectRecords
from sanxl.limits import check_link_count
from sanxl.model.activity import Activity, Link
from sanxl.model.network import check_network
from sanxl.wording import counted

# The activities in each summary, at any depth.
Leaves = Mapping[str, Sequence[str]]


def leaves_of(parents: Mapping[str, str], ids: Sequence[str]) -> Leaves:
    leaves: dict[str, list[str]] = {summary: [] for summary in parents.values()}
    for activity in ids:
        holder, seen = activity, {activity}
        while activity not in leaves and (holder := parents.get(holder, activity)) not in seen:
            leaves[holder].append(activity)
            seen.add(holder)
    return leaves


def build_links(
    records: ProjectRecords, activities: Sequence[Activity], leaves: Leaves
) -> list[Link]:
    findings = records.findings
    record_of = {record.id: record for record in records.activities if record.id}
    dropped = {record.id for record in records.activities if record.is_dropped}
    durations = {name: record.numbers.get("duration", 0.0) for name, record in record_of.items()}
    durations |= {activity.id: activity.planned_duration for activity in activities}
    waits: dict[str, set[str]] = defaultdict(set)
    for given in records.links:
        waits[given.successor].add(given.predecessor)

    links: dict[Link, None] = {}
    shares = approximate = 0
    for given in records.links:
        if given.successor in dropped or given.predecessor in dropped:
            continue
        with findings.reporting(record_of[given.successor], "predecessors"):
            lag = given.lag + given.share * durations.get(given.predecessor, 0.0)
            link = Link(
                given.predecessor, given.successor, given.kind, lag, is_elapsed=given.is_elapsed
            )
            shares += bool(given.share)
            approximate += (link.predecessor in leaves and not link.from_finish) or (
                link.successor in leaves and link.to_finish
            )
            links |= dict.fromkeys(_between_leaves(link, leaves, waits))
        check_link_count(len(links))
    if shares:
        findings.assumptions.append(
            "A lag in percent is a share of the predecessor's planned duration "
            f"({counted(shares, 'link')})."
        )
    if approximate:
        findings.warnings.append(
            f"Links from a summary's start or to its finish ({approximate}) were applied to each "
            "of its first or last activities. This may be stricter than in your planning tool."
        )
    kept = [k for k in links if k.predecessor not in dropped and k.successor not in dropped]
    for problem in check_network([r.id for r in records.activities if r.id], kept):
        findings.report(record_of[problem.activity], [problem])
    return kept


def _between_leaves(link: Link, leaves: Leaves, waits: Mapping[str, set[str]]) -> Iterator[Link]:
    if link.predecessor not in leaves and link.successor not in leaves:
        yield link
        return
    sources = leaves.get(link.predecessor, [link.predecessor])
    targets = leaves.get(link.successor, [link.successor])
    inside = set(sources)
    if inside & set(targets):
        raise InputError(
            f'It waits for "{link.predecessor}", but one of the two contains the other. '
            "Remove that link."
        )
    if link.predecessor in leaves and not link.from_finish:
        sources = [activity for activity in sources if not waits[activity] & inside] or sources
    if link.successor in leaves and link.to_finish:
        followed = {other for activity in targets for other in waits[activity]}
        targets = [activity for activity in targets if activity not in followed] or targets
    for source in sources:
        for target in targets:
            yield replace(link, predecessor=source, successor=target)
