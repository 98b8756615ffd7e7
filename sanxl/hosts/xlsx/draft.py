"""What goes into an input workbook."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sanxl.inputs.cells.link_text import link_text
from sanxl.inputs.cells.notation import Typed, as_text
from sanxl.inputs.tables.headers import column_named
from sanxl.inputs.tables.table_records import Reading
from sanxl.inputs.vocabulary import COLUMNS, FULL_PARAMETERS, Field
from sanxl.model.network import links_into

_ALWAYS = frozenset({"id", "min_allocation", "max_allocation", "cost_rate", "allocation"})


@dataclass(frozen=True)
class Draft:
    """Rows are keyed like `columns`."""

    columns: Sequence[Field]
    rows: Sequence[Mapping[str, Typed]]
    parameters: Mapping[str, Typed] = field(default_factory=dict)
    holidays: Sequence[datetime.date] = ()
    risks: Sequence[Mapping[str, Typed]] = ()
    spare_rows: int = 0
    is_full: bool = False  # whether to offer every feature, or only those in use

    @classmethod
    def of(cls, reading: Reading) -> "Draft":
        """The activities as they were understood, with the usual columns and the user's own.

        Times are in the schedule's unit, and every link is written out under Predecessors.
        """
        table, project = reading.table, reading.project
        rows = [row.values for row in reading.rows]
        on_arcs = "from" in table.columns and not any("predecessors" in row for row in rows)
        incoming = links_into(project.links)
        for values in () if on_arcs else rows:
            values["predecessors"] = link_text(incoming[str(values["id"])])
        keys = {key for values in rows for key in values} | table.columns.keys() | _ALWAYS
        keys -= {"successors"} if on_arcs else {"successors", "from", "to"}
        columns = [
            c
            for c in COLUMNS.values()
            if c.kind == "output" or (c.key in keys and c.kind != "aside")
        ]

        taken = {column.label.casefold() for column in columns}
        others = {c: COLUMNS[key].label for key, c in table.columns.items() if key == "wbs"}
        for number, header in (others | table.other_columns).items():
            # In its new company, a header could be taken for one of ours.
            header = f"{header} in source" if column_named(header) else header
            while header.casefold() in taken or column_named(header):
                header = f"Other {len(taken)}" if column_named(header) else f"{header} 2"
            taken.add(header.casefold())
            columns.append(Field(f"column {number}", header, "text", ""))
            for values, row in zip(rows, reading.rows, strict=True):
                if (value := table.grid.get(row.number, number)) is not None:
                    values[f"column {number}"] = (
                        value if isinstance(value, float) else as_text(value)
                    )
        risks = [{**vars(risk), "activities": "; ".join(risk.activities)} for risk in project.risks]
        is_full = bool(
            project.beyond_the_paper or FULL_PARAMETERS.keys() & reading.parameters.keys()
        )
        return cls(columns, rows, reading.parameters, project.holidays, risks, is_full=is_full)
