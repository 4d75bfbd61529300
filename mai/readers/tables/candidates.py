"""Whether a sheet has all the parts of a table: areas, ages, a denominator and cases."""

from collections.abc import Sequence
from dataclasses import dataclass

from mai.readers import cells
from mai.readers.tables import captions, stubs, words
from mai.readers.tables.columns import Columns
from mai.readers.tables.entries import Sheet
from mai.readers.tables.headings import AREA_ROLES, VALUE_ROLES, Role, label_role, parse_heading
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_MOST_CAPTIONS = 200


@dataclass(eq=False)
class Candidate:
    columns: Columns
    sheet: Sheet
    lacks: list[Role]
    by_name: bool  # its name says what its numbers are
    is_aside: bool  # its name says that they are last year's, or means

    @property
    def may_hide_area(self) -> bool:
        """Whether an unrecognised column could be its areas."""
        return any(
            column.role == "ignore"
            and column.distinct > 1
            and not (column.heading.other or label_role(column.text))
            and not words.is_just("tables.column.code", column.text)
            for column in self.columns.columns
        )


def _captions(columns: Columns) -> list[str]:
    body = columns.grid.rows[columns.top + columns.depth :]
    lone = (cells.text(filled[0]) for row in body if len(filled := [cell for cell in row if cell]) == 1)
    return [text for text in dict.fromkeys(lone) if not captions.is_note(text)][:_MOST_CAPTIONS]


def _has_area(columns: Columns, lone: Sequence[str]) -> bool:
    if columns.roles & set(AREA_ROLES):
        return True
    return (
        any(columns.columns[at].heading.place for at in columns.at(*VALUE_ROLES))
        or bool(captions.place_above(columns.grid, columns.top))
        or any(captions.place_in([text]) or captions.names_area(text.strip("【】")) for text in lone)
    )


def assess(columns: Columns, sheet: Sheet, dialect: Dialect) -> Candidate:
    grid, roles = columns.grid, columns.roles
    context = captions.sheet_context(grid, columns.top, dialect, taken=roles)
    labels = [value for at in columns.at("stub", "measure") for value in columns.columns[at].values]
    in_stub = set(stubs.kinds_in(labels, dialect)) if "stub" in roles else set()
    lone = _captions(columns)
    measures = set(roles)
    if "value" in roles:
        said = (context, *(parse_heading([text], dialect) for text in (*labels, *lone)))
        measures |= {each.measure for each in said if each.measure and not each.other}
    rated = bool(measures & {"rate", "dying"})
    # Beside a denominator, a column or a row may bear only an item's name.
    bare_rows = dialect is HEALTH and "examinees" in measures and bool(labels)
    present: dict[Role, object] = {
        "area_name": dialect is DEATHS or "area_name" in in_stub or context.place or _has_area(columns, lone),
        "age": "age" in roles | in_stub or any(column.heading.band for column in columns.columns),
        "examinees": "examinees" in measures or (dialect is DEATHS and rated),
        "cases": rated or "cases" in measures or ("value" in roles and ("examinees" in roles or bare_rows)),
    }
    named = captions.caption(cells.text(grid.sheet), dialect)
    lacks = [part for part, found in present.items() if not found]
    return Candidate(columns, sheet, lacks, bool(named.measure), named.other in ("earlier", "change", "mean"))
