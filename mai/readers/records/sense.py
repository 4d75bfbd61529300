"""Signs that a sheet's rows or results are not what they seem."""

from collections.abc import Collection, Sequence

from mai.domain.problems import Message
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Row, cell_at, column_letter
from mai.readers.inquiry import Inquiry
from mai.readers.records.roles import Column
from mai.readers.records.sheets import says

ENOUGH = 30  # records, to judge a column by its values
_GRADES = set("0123456789")


def doubt_rows(unused: dict[int, str], rows: Sequence[Row], inquiry: Inquiry, sheet: str) -> None:
    """An unused column may show that a row is last time's check-up, or several people."""
    for at, heading in unused.items():
        found = {cell_at(row, at) for row in rows}
        label = f"{column_letter(at)}: {heading}"
        if says("weight", [heading]) and any(
            isinstance(n := cells.number(c), float) and n > 1 for c in found
        ):
            inquiry.doubt("row-weights", Message("records.row_weights", column=label), sheet)
        words = [cell for cell in found if isinstance(cell, str)] if len(found) < ENOUGH else []
        if says("now", words) and any(vocabulary.meaning("checkups.about", word) == "past" for word in words):
            inquiry.doubt("past-rows", Message("records.past_rows", column=label), sheet)


def holds_grades(column: Column, found: Collection[str], rows: int, inquiry: Inquiry, sheet: str) -> bool:
    """Whether a test's column has verdicts such as 1 to 3, which would all pass for low results."""
    if rows < ENOUGH or len(found) < 2 or "1" not in found or not set(found) <= _GRADES:
        return False
    choices = {"grades": Message("records.are_grades"), "results": Message("records.nines_real")}
    key = f"grades-{column_letter(column.at)}"
    return (
        inquiry.ask(key, Message("records.ask_grades", column=column.label), choices, None, sheet) == "grades"
    )
