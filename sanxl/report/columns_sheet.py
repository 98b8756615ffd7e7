"""The Columns sheet, which keeps where the activity table is and which column is which."""

from collections.abc import Mapping

from sanxl.format_stamp import CHOICES_SHEET
from sanxl.report.page import TEXT, Page


def columns_page(choices: Mapping[str, str]) -> Page:
    page = Page(CHOICES_SHEET, "Where sanxl reads your table", [26, 50])
    page.add_prose(
        "sanxl follows these choices whenever it reads this workbook. For a column, give its "
        "header or its letter. Delete this sheet to let sanxl find the table by itself."
    )
    page.add_header(["What", "Where it is"], text_columns=2)
    page.add([list(pair) for pair in choices.items()], [TEXT, TEXT])
    return page
