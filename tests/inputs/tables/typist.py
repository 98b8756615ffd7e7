"""Random projects, typed in the many ways that people type them."""

import csv
import datetime
import string
from dataclasses import dataclass
from pathlib import Path

import openpyxl

WORDS = ["Survey", "Dig", "Pour", "Order", "Frame", "Roof", "Wire", "Paint", "Glaze", "Seal"]
KNOWN_HEADERS = {
    "id": ["ID", "taskId", "Codes", "编号", "Activity ID"],
    "name": ["Name", "Descriptions", "作業名"],
    "work": ["Duration", "activityDuration", "Durations", "المدة"],
    "links": ["Predecessors", "Blocked by", "predecessorIDs", "선행 작업"],
}


@dataclass
class Task:
    """`links` are (position of the predecessor, type, lag)."""

    id: str
    name: str
    points: tuple
    links: list


class Typist:
    """Makes every choice at random. `expected` is what a person would read in the table."""

    def __init__(self, random):
        self.random, chance = random, lambda share: random.random() < share
        self.is_workbook, self.has_three_points = chance(0.5), chance(0.35)
        self.headers = random.choice(["known", "known", "meaningless", "mixed", "none"])
        self.id_style = random.choice(["letters", "letters", "codes", "numbers", "tens", "none"])
        self.link_style = random.choice(["list", "list", "list", "spread", "details", "gantt"])
        if self.link_style == "details" and self.headers != "known":
            self.link_style = "list"
        self.work_style = random.choice(["plain", "plain", "unit", "clock"])
        self.nothing = random.choice([None, None, "-", "Start", "none"])
        self.is_merged = self.is_workbook and self.link_style == "list" and chance(0.3)
        self.tasks = self._tasks(with_lags=self.link_style in ("details", "gantt") or chance(0.15))
        self.columns = self._columns(chance)
        self.heading_at = random.randrange(len(self.tasks)) if chance(0.25) else None
        if self.id_style == "none":
            self.heading_at = None
        self.has_title, self.has_drawing = chance(0.2), chance(0.2)

    @property
    def expected(self):
        """Each activity's planned length, and the links, by position."""
        lengths = [
            (a + 4 * m + b) / 6 if self.has_three_points else m
            for a, m, b in (t.points for t in self.tasks)
        ]
        return lengths, {
            (p, n, kind, lag) for n, t in enumerate(self.tasks) for p, kind, lag in t.links
        }

    def save(self):
        rows = [[cells[n] for _, cells in self.columns] for n in range(len(self.tasks))]
        if self.heading_at is not None:
            rows.insert(
                self.heading_at,
                ["Second stage" if role == self._label_role else None for role, _ in self.columns],
            )
        rows[:0] = [[self._header(role, n) for n, (role, _) in enumerate(self.columns)]] * (
            self.headers != "none"
        )
        rows[:0] = [["Plan for the new depot"], []] * self.has_title
        if self.has_drawing:
            first, second = (task.id for task in self.tasks[:2])
            gap = [None] * len(self.columns)
            rows += [
                [],
                [],
                [0, None, 4, *gap, 4, None, 9],
                [first, None, *gap, second],
                [0, *gap, 4, 5],
            ]
        return self._workbook(rows) if self.is_workbook else self._text_file(rows)

    @property
    def _label_role(self):
        return "name" if any(role == "name" for role, _ in self.columns) else "id"

    def _tasks(self, with_lags):
        random, tasks = self.random, []
        for n in range(random.randint(5, 14)):
            ids = {
                "letters": string.ascii_uppercase[n],
                "codes": f"T{n + 1:02}",
                "tens": str(10 * n + 10),
            }
            likely = random.randint(2, 15)
            points = (
                likely - random.randint(0, likely // 2),
                likely,
                likely + random.randint(1, likely),
            )
            earlier = sorted(
                random.sample(range(n), min(n, random.choice([0, 1, 1, 1, 2, 2, 3]) or n == 1))
            )
            links = [
                (p, random.choice(["FS", "SS", "FF"]), random.choice([0, 2, -1]))
                if with_lags
                else (p, "FS", 0)
                for p in earlier
            ]
            tasks.append(
                Task(
                    ids.get(self.id_style, str(n + 1)),
                    f"{random.choice(WORDS)} part {n}",
                    points,
                    links,
                )
            )
        return tasks

    def _columns(self, chance):
        tasks = self.tasks
        front = [("id", [t.id for t in tasks])] * (self.id_style != "none")
        if self.id_style == "none" or chance(0.6):
            front.append(("name", [t.name for t in tasks]))
        if self.id_style in ("letters", "codes") and chance(0.2):
            front.insert(0, ("row", list(range(1, len(tasks) + 1))))
        work, links = self._work(chance), self._links()
        return front + (work + links if chance(0.6) else links + work)

    def _work(self, chance):
        tasks = self.tasks
        if self.has_three_points and chance(0.3):
            form = self.random.choice(["({}, {}, {})", "{}/{}/{}", "{}; {}; {}"])
            return [("work", [form.format(*t.points) for t in tasks])]
        if self.has_three_points:
            names = self.random.choice(
                [("Optimistic", "Most likely", "Pessimistic"), ("Min", "Expected", "Max")]
            )
            means = [("Mean", [round(mean, 2) for mean in self.expected[0]])] * chance(0.4)
            return [(name, [t.points[n] for t in tasks]) for n, name in enumerate(names)] + means
        typed = {"unit": "{} days".format, "clock": lambda hours: datetime.timedelta(hours=hours)}
        if any(lag for t in tasks for _, _, lag in t.links) or self.link_style == "gantt":
            del typed["clock"]
        columns = [("work", [typed.get(self.work_style, int)(t.points[1]) for t in tasks])]
        if all(link[1:] == ("FS", 0) for t in tasks for link in t.links) and chance(0.3):
            finishes = []
            for t in tasks:
                finishes.append(t.points[1] + max((finishes[p] for p, _, _ in t.links), default=0))
            columns += [
                ("ES", [f - t.points[1] for f, t in zip(finishes, tasks, strict=True)]),
                ("EF", finishes),
            ]
        return columns

    def _links(self):
        def written(position, kind, lag):
            name = self.tasks[position].id
            if (kind, lag) == ("FS", 0) or self.link_style == "details":
                return name
            return (
                f"{name}-{kind}=P{lag}D" if self.link_style == "gantt" else f"{name}{kind}{lag:+}"
            )

        lists = [[written(*link) for link in task.links] for task in self.tasks]
        if self.link_style == "spread":
            lists = [(names or [self.nothing]) + [None] * 3 for names in lists]
            return [(f"Predecessor {n + 1}", [names[n] for names in lists]) for n in range(3)]
        comma = self.random.choice([",", ", ", ";", " "])
        columns = [("links", [comma.join(names) or self.nothing for names in lists])]
        for part, header in ((1, "Link type"), (2, "Lag")) * (self.link_style == "details"):
            columns.append(
                (
                    header,
                    ["; ".join(str(link[part]) for link in t.links) or None for t in self.tasks],
                )
            )
        return columns

    def _header(self, role, number):
        is_single = role in KNOWN_HEADERS or role == "row"
        if self.headers == "meaningless" or (
            self.headers == "mixed" and is_single and self.random.random() < 0.5
        ):
            return self.random.choice(
                [f"Column{number + 1}", "".join(self.random.sample("qxzvkw", 5))]
            )
        return self.random.choice(KNOWN_HEADERS.get(role, ["No" if role == "row" else role]))

    def _workbook(self, rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([int(v) if isinstance(v, str) and v.isdigit() else v for v in row])
        if self.is_merged:
            number = next(n for n, (role, _) in enumerate(self.columns, 1) if role == "links")
            cells = [row[number - 1] for row in book.active.iter_rows()]
            for upper, lower in zip(cells[::2], cells[1::2], strict=False):
                if upper.value and upper.value == lower.value:
                    book.active.merge_cells(f"{upper.coordinate}:{lower.coordinate}")
        book.save("typed.xlsx")
        return Path("typed.xlsx")

    def _text_file(self, rows):
        def text(value):
            return f"{value.seconds // 3600}:00" if isinstance(value, datetime.timedelta) else value

        with Path("typed.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, delimiter=self.random.choice(",;\t"))
            writer.writerows([text(value) for value in row] for row in rows)
        return Path("typed.csv")
