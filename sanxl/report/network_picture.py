"""A picture of the network, coloured by how often each activity is critical."""

from collections import defaultdict
from statistics import fmean

from sanxl.model.activity import Link
from sanxl.model.network import links_into
from sanxl.report.chart_data import ChartData, selection
from sanxl.report.page import AMBER, BLUE, LIGHT_GREY, RED, Cell, Chart, Series
from sanxl.results.result import Result

_MOST_SHOWN, _MOST_LINKS = 60, 240
# Each band's least criticality.
_BANDS = {
    "Critical at least half the time": (0.5, RED),
    "Sometimes critical": (0.1, AMBER),
    "Critical under a tenth of the time": (0.0, BLUE),
}


def network_picture(result: Result, data: ChartData, width: int) -> Chart:
    project, scores = result.project, result.plan.activities
    shown = set(
        sorted(project.ids, key=lambda name: (-scores[name].criticality, scores[name].start))[
            :_MOST_SHOWN
        ]
    )
    links = [k for k in project.links if k.predecessor in shown and k.successor in shown][
        :_MOST_LINKS
    ]
    places = _places([name for name in project.order if name in shown], links)

    # One table holds it all. A blank breaks the line of links, and leaves a band without a dot.
    points = list(places.values())
    table: dict[str, list[Cell]] = {"Step": [x for x, _ in points], "Links": [None] * len(points)}
    for link in links:
        (x1, y1), (x2, y2) = places[link.predecessor], places[link.successor]
        table["Step"] += [x1, x2, x2]
        table["Links"] += [y1, y2, None]
    series = [Series("Links", LIGHT_GREY)]
    bands = [
        next(b for b, (least, _) in _BANDS.items() if scores[name].criticality >= least)
        for name in places
    ]
    for band, (_, colour) in _BANDS.items():
        labels = {n: name[:14] for n, name in enumerate(places) if bands[n] == band}
        table[band] = [points[n][1] if n in labels else None for n in range(len(table["Step"]))]
        series.append(Series(band, colour, labels=labels))
    reach = max(abs(y) for _, y in points) + 0.8
    return Chart(
        kind="lines",
        title="The network, from left to right"
        + selection(len(shown), len(project.ids), "most critical"),
        x_title="",
        y_title="",
        source=data.add(table),
        series=series,
        width=width,
        height=min(900, 160 + round(90 * reach)),
        x_range=(-0.5, max(x for x, _ in points) + 0.5),
        y_range=(-reach, reach),
    )


def _places(order: list[str], links: list[Link]) -> dict[str, tuple[float, float]]:
    """Each activity is a step after its predecessors, and about level with them."""
    incoming, steps, by_step = links_into(links), dict[str, int](), defaultdict(list)
    for name in order:
        steps[name] = max((steps[link.predecessor] + 1 for link in incoming[name]), default=0)
        by_step[steps[name]].append(name)
    places: dict[str, tuple[float, float]] = {}
    for step, names in sorted(by_step.items()):
        levels = {
            name: fmean([places[k.predecessor][1] for k in incoming[name]] or [0]) for name in names
        }
        for position, name in enumerate(sorted(names, key=lambda name: -levels[name])):
            # A slight stagger keeps a long link from running through the dots between its ends.
            places[name] = float(step), (len(names) - 1) / 2 - position + 0.15 * (step % 3 - 1)
    return places
