"""A survey's sheets: what each column is, which table is the sample and which holds the populations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, column_letter
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiries, Inquiry
from mai.readers.layout import IGNORE, Choices
from mai.readers.preview import reads_as_data
from mai.readers.tables.headings import label_role
from mai.readers.tables.plain_table import PlainTable, heading_row, plain_table, stacked
from mai.tools.survey.reading.counts import MOST_GROUPS, role_column

SHEET = "シート (sheet)"
_ROLES: Choices = {
    role: Message(f"survey.role_{role}")
    for role in ("stratum", "population", "outcome", "participants", "group", "count")
}
_FEWEST_TO_TELL_APART = 5


@dataclass(frozen=True)
class NamedColumns:
    """What the command's options say. An empty `participants` says that rows are people."""

    strata: tuple[str, ...] = ()
    population: str = ""
    outcome: str = ""
    participants: str | None = None
    cases: tuple[str, ...] = ()
    by: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class SurveySheet:
    table: PlainTable
    roles: dict[str, str]  # by heading
    certain: frozenset[str]  # the headings whose role the user gave
    inquiry: Inquiry

    def having(self, role: str) -> list[str]:
        return [name for name, its in self.roles.items() if its == role]

    def texts(self, name: str) -> list[str]:
        return self.table.texts(self.table.headings.index(name))


def tells_people_apart(values: Sequence[str]) -> bool:
    filled = list(filter(None, values))
    return len(filled) >= _FEWEST_TO_TELL_APART and len(set(filled)) > 0.8 * len(filled)


def headings_meant(headings: Sequence[str], written: Sequence[str]) -> list[str]:
    """An option's value may list several, with commas."""
    names = [name for each in written for name in ([each] if each in headings else each.split(","))]
    folded = {cells.fold(name): name for name in reversed(headings)}
    return [name if name in headings else folded.get(cells.fold(name), name) for name in names]


def named_in(table: PlainTable, named: NamedColumns) -> NamedColumns:
    """The same, spelt as this table's headings are."""
    population, outcome, participants = (
        name and ",".join(headings_meant(table.headings, [name]))
        for name in (named.population, named.outcome, named.participants)
    )
    strata, by = (tuple(headings_meant(table.headings, names)) for names in (named.strata, named.by))
    return NamedColumns(strata, population or "", outcome or "", participants, named.cases, by)


def _stated_roles(table: PlainTable, named: NamedColumns) -> dict[str, str]:
    """From the options, and else from the headings."""
    meanings = {
        name: vocabulary.meaning("survey.column", cells.split_year(name)[1]) for name in table.headings
    }
    strata = [role_column(table.headings, role) for role in ("area", "sex", "age")]
    meanings |= {name: "stratum" for name in strata if name}
    outcomes = [name for name, its in meanings.items() if its in ("outcome", "cases")] or [
        name for name, its in meanings.items() if not its and vocabulary.mention("survey.cases", name)
    ]
    meanings |= dict.fromkeys(outcomes, "outcome")
    given = {
        "stratum": named.strata or None,
        "population": (named.population,) if named.population else None,
        "outcome": (named.outcome,) if named.outcome else None,
        "participants": None if named.participants is None else (named.participants,),
    }
    roles = {
        name: role
        for name, role in meanings.items()
        if role and given[role] is None and not vocabulary.mention("plain.share", name)
    }
    return roles | {name: role for role, names in given.items() for name in names or () if name in meanings}


def _other_role(name: str, values: Sequence[str], are_counts: bool) -> str:
    if vocabulary.mention("plain.share", name) or (
        vocabulary.mention("plain.personal", name) and not label_role(name)
    ):
        return IGNORE
    numbers = [cells.count(value) not in (cells.Mark.UNREADABLE, cells.Mark.BLANK) for value in values]
    if are_counts and all(numbers) and not label_role(name):
        return "count"
    is_fine = len(set(values)) > MOST_GROUPS or (not are_counts and tells_people_apart(values))
    return IGNORE if is_fine or not any(values) else "group"


def _table(grid: Grid, file: str, inquiry: Inquiry) -> tuple[PlainTable, tuple[int, int]]:
    """A column without a heading goes by its letter, as do all if the first row may be a person."""
    header = inquiry.header(grid) or (heading_row(grid), 1)
    table = plain_table(grid, file, header)
    is_person = reads_as_data(table.headings) and not any(map(label_role, table.headings))
    is_person &= not any(vocabulary.meaning("survey.column", name) for name in table.headings)
    letters = (column_letter(at) if is_person or not n else n for at, n in enumerate(table.headings))
    return replace(table, headings=tuple(letters)), header


def _sheet(
    grid: Grid, table: PlainTable, header: tuple[int, int], stated: dict[str, str], inquiry: Inquiry
) -> SurveySheet:
    are_counts = "participants" in stated.values()
    strata = [table.texts(at) for at, name in enumerate(table.headings) if stated.get(name) == "stratum"]
    one_row_each = len(set(zip(*strata, strict=True))) == len(table.rows)
    are_populations = one_row_each and "population" in stated.values() and "outcome" not in stated.values()

    def roles(are_counts: bool) -> list[str]:
        return [
            stated.get(name) or _other_role(name, table.texts(at), are_counts)
            for at, name in enumerate(table.headings)
        ]

    personal = not (are_counts or are_populations)
    columns = inquiry.columns(grid, header, table.headings, roles(are_counts), _ROLES, personal=personal)
    if not are_counts and any(column.role == "participants" for column in columns):
        columns = inquiry.columns(grid, header, table.headings, roles(True), _ROLES)
    pairs = list(zip(table.headings, columns, strict=True))
    certain = frozenset(name for name, column in pairs if column.basis == "answered")
    return SurveySheet(table, {name: column.role for name, column in pairs}, certain, inquiry)


def _all_sheets(
    files: Sequence[InputFile], inquiries: Inquiries, named: NamedColumns, problems: list[Problem]
) -> list[SurveySheet]:
    found = []
    for file in files:
        with located(file.name):
            for grid in file.grids:
                if len(grid.head[0]) > 1 and grid.head[1:]:
                    table, header = _table(grid, file.name, inquiries.of(file.name))
                    found.append((grid, table, header, _stated_roles(table, named_in(table, named))))
                else:
                    problems.append(Problem(Message("table.sheet_skipped"), "info", file.name, grid.sheet))
            problems += file.skipped_sheets
    with_population = [roles for *_, roles in found if "population" in roles.values()]
    sheets = []
    for grid, table, header, roles in found:
        if with_population and not named.strata and "population" not in roles.values():
            listed = [name for its in with_population for name in its]
            roles = {n: r for n, r in roles.items() if r != "stratum" or counterpart(n, listed)}
        sheets.append(_sheet(grid, table, header, roles, inquiries.of(table.file)))
    return sheets


def counterpart(name: str, headings: Sequence[str]) -> str | None:
    """The same column in another table: 性 there may be 性別 here."""
    alike = (each for each in headings if label_role(name) and label_role(each) == label_role(name))
    return name if name in headings else next(alike, None)


def _as_one(alike: Sequence[SurveySheet], named: NamedColumns, problems: list[Problem]) -> SurveySheet:
    """Sheets with the same headings are one table, in which each is a stratum. A copy is left out."""
    kept: list[SurveySheet] = []
    for sheet in alike:
        place = (sheet.table.file, sheet.table.sheet)
        if place[1] == alike[0].table.sheet and any(sheet.table.rows == each.table.rows for each in kept):
            problems.append(Problem(Message("survey.copy"), "warning", *place))
        else:
            kept.append(sheet)
    if not kept[1:]:
        return kept[0]
    role = "stratum" if not named.strata or SHEET in named.strata else "group"
    table = stacked([sheet.table for sheet in kept], SHEET)
    return replace(kept[0], table=table, roles=kept[0].roles | {SHEET: role})


def sample_and_populations(
    files: Sequence[InputFile], inquiries: Inquiries, named: NamedColumns, problems: list[Problem]
) -> tuple[SurveySheet, SurveySheet]:
    """One table may be both. Any that is not used is reported in `problems`."""
    alike = defaultdict(list)
    for sheet in _all_sheets(files, inquiries, named, problems):
        if set(sheet.roles.values()) != {IGNORE}:
            alike[sheet.table.headings].append(sheet)
    sheets = [_as_one(each, named, problems) for each in alike.values()]
    if not sheets:
        raise InputError(Message("table.no_rows"), files[0].name)
    sample = max(
        sheets, key=lambda s: (bool(s.having("outcome")), not s.having("population"), len(s.table.rows))
    )
    populations = next((sheet for sheet in (sample, *sheets) if sheet.having("population")), sample)
    problems += [
        Problem(Message("table.sheet_skipped"), "warning", sheet.table.file, sheet.table.sheet)
        for sheet in sheets
        if sheet not in (sample, populations)
    ]
    return sample, populations
