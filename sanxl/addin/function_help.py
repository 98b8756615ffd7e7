"""What the function wizards of Excel and Calc say about each function and argument."""

from inspect import signature

from sanxl.workflows.formulas.san_functions import FUNCTIONS

SUMMARIES = {
    "SANCOST": "The expected present-value cost of a plan.",
    "SANSOLVE": "The allocations with the least expected cost, as a column.",
    "SANFINISH": "When the project finishes, in periods from its start.",
    "SANONTIME": "The chance of finishing by the due date.",
    "SANCRITICALITY": "How often each activity is critical, as a column.",
    "SANCHECK": "OK, or the reason why the other SAN functions show an error.",
}
_ARGUMENTS = {
    "activities": "The activity table, with its header row. Leave out to use the workbook's own.",
    "parameters": "Two columns: labels and values. Leave out to use the workbook's own.",
    "allocation": (
        "A row or column with a number for each activity. Leave out to use the Allocation column."
    ),
    "part": '"total" (the default), "resource" or "tardiness".',
    "method": "The name of a method. Leave out to use the Method parameter.",
    "percentile": "0.8 gives the time that is met 80% of the time. Leave out for the mean.",
    "activity": "Optional: the ID of an activity. Leave out for the whole project.",
    "holidays": "Optional: dates under the header Holidays, to go with the parameters.",
    "risks": "Optional: the risk register with its header row, to go with the parameters.",
    "resources": "Optional: the table of resources with its headers, to go with the parameters.",
}


def arguments_of(name: str) -> dict[str, str]:
    """Each argument's name and help, in order."""
    return {label: _ARGUMENTS[label] for label in list(signature(FUNCTIONS[name]).parameters)[1:]}
