"""A survey's files, read into counts over categories. What they do not state is asked."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mai.domain.problems import Message, Problem
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import column_letter
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.tables.headings import label_role
from mai.readers.tables.plain_table import confirm_heading, people_per_unit
from mai.tools.survey.reading import outcomes, strata
from mai.tools.survey.reading.counts import MOST_GROUPS, PARTICIPANTS, RESIDENTS, STRATUM, SurveyCounts
from mai.tools.survey.reading.sheets import (
    SHEET,
    NamedColumns,
    SurveySheet,
    counterpart,
    named_in,
    sample_and_populations,
    tells_people_apart,
)
from mai.tools.survey.reading.strata import Key, Residents

# Ages come last: a thin stratum is merged along the last column.
_ORDER = {"area_name": 2, "area_code": 2, "prefecture": 2, "sex": 3, "age": 4}


def _one_column(sheet: SurveySheet, role: str, named: str | None, is_count: bool = True) -> str:
    """The column that has this role. Of several, which one is asked."""
    if named:
        return sheet.table.heading(named)
    found = sheet.having(role)
    found = [name for name in found if name in sheet.certain] or found
    label = Message(f"survey.role_{role}")
    if not found:
        raise sheet.table.error(Message("survey.column_needed", role=label, option=f"--{role}"))
    if found[1:]:
        letters = {column_letter(sheet.table.headings.index(name)).lower(): name for name in found}
        # Headings that differ only by an aside or a year give no ground for taking the first.
        stems = {cells.split_year(name)[1].partition("(")[0].strip() for name in found}
        default = next(iter(letters)) if len(stems) == len(found) else None
        question = Message("survey.which_column", role=label)
        return letters[sheet.inquiry.ask(role, question, letters, default, sheet.table.sheet)]
    if found[0] not in sheet.certain and (is_count or not any(map(str.isdecimal, found[0]))):
        confirm_heading(sheet.table, sheet.table.headings.index(found[0]), label, sheet.inquiry)
    return found[0]


def _stratum_columns(sample: SurveySheet, populations: SurveySheet, named: NamedColumns) -> dict[str, str]:
    """Each stratum column of the sample, and its heading in the table of populations."""
    own = [sample.table.heading(name) for name in named.strata] or sorted(
        (name for name in sample.having("stratum") if name != SHEET or name in populations.roles),
        key=lambda name: (name != SHEET) and _ORDER.get(label_role(name) or "", 1),
    )
    if not own:
        role = Message("survey.role_stratum")
        raise sample.table.error(Message("survey.column_needed", role=role, option="--stratum"))
    found = {name: counterpart(name, populations.table.headings) for name in own}
    spare = (name for name in populations.having("stratum") if name not in found.values())
    return {name: its or populations.table.heading(next(spare, name)) for name, its in found.items()}


def _rows(
    sheet: SurveySheet, names: Sequence[str], figures: Sequence[str], problems: list[Problem]
) -> dict[int, Key]:
    """The stratum of each row that is no total."""
    table, totals = sheet.table, strata.total_rows(sheet, names, figures)
    for row, label in totals.items():
        message = Message("table.total_row", label=label) if label else Message("survey.unlabelled_total")
        problems.append(Problem(message, "info", *table.place(row)))
    keys = {row: key for row, key in strata.stratum_keys(sheet, names).items() if row not in totals}
    for row, key in keys.items():
        if "" in key:
            raise table.error(Message("survey.blank_stratum", column=names[key.index("")]), row)
    return keys


def _strata(
    sheet: SurveySheet, columns: dict[str, str], named: NamedColumns, problems: list[Problem]
) -> tuple[dict[str, str], Residents, set[Key]]:
    """The columns that truly divide the population, each stratum's residents, and the totals among them."""
    heading = _one_column(sheet, "population", named.population)
    names, skipped = list(columns.values()), list[Problem]()
    figures = [heading, *sheet.having("outcome"), *sheet.having("participants")]
    residents = strata.read_residents(sheet, _rows(sheet, names, figures, skipped), heading)
    if shared := None if named.strata else strata.column_that_shares(sheet, names, residents):
        return _strata(sheet, {own: its for own, its in columns.items() if its != shared}, named, problems)
    problems += skipped
    totals = strata.unnamed_totals(sheet, names, residents)
    residents = {key: people for key, people in residents.items() if key not in totals}
    strata.refuse_nested(sheet, names, residents)
    return columns, residents, totals


def _refuse_several_years(sample: SurveySheet, rows: Sequence[int], named: NamedColumns) -> None:
    for at, name in enumerate(sample.table.headings):
        if name in named.strata or (name in sample.certain and sample.roles[name] == "stratum"):
            continue
        years = [cells.code(sample.table.rows[row][at]) for row in rows]
        if name == SHEET:
            years = [str(cells.split_year(label)[0] or "") for label in set(years)]
        distinct = sorted(set(years) - {""}) if name == SHEET or label_role(name) == "year" else []
        if distinct[1:]:
            raise sample.table.error(Message("survey.several_years", years=tuple(distinct[:5])))


def _participants_column(sample: SurveySheet, named: NamedColumns, outcome: str) -> str:
    """Empty where rows are people."""
    values = {cells.number(value) for value in sample.texts(outcome)}
    says_count = vocabulary.meaning("survey.column", outcome) == "cases" and not named.cases
    counted = says_count and any(isinstance(value, float) and value > 2 for value in values)
    if named.participants == "" or not (named.participants or counted or sample.having("participants")):
        return ""
    heading = _one_column(sample, "participants", named.participants)
    if any(people_per_unit(name) > 1 for name in (heading, outcome)):
        raise sample.table.error(Message("table.in_thousands"))
    return heading


def _unquoted(problem: Problem) -> Problem:
    """A skipped line in a list of people may be somebody's name."""
    is_quoted = problem.message.key == "table.no_numbers"
    return replace(problem, message=Message("survey.line_skipped")) if is_quoted else problem


def read_survey(
    files: Sequence[InputFile], inquiries: Inquiries | None = None, named: NamedColumns | None = None
) -> SurveyCounts:
    problems: list[Problem] = []
    named = named or NamedColumns()
    sample, populations = sample_and_populations(files, inquiries or Inquiries(), named, problems)
    table, own = sample.table, named_in(sample.table, named)
    outcome = _one_column(sample, "outcome", own.outcome, is_count=bool(sample.having("participants")))
    participants = _participants_column(sample, own, outcome)
    columns = _stratum_columns(sample, populations, own)
    for name in columns:
        if not participants and tells_people_apart(sample.texts(name)):
            raise table.error(Message("survey.too_varied", column=name))
    _refuse_several_years(sample, list(_rows(sample, list(columns), [outcome], [])), own)
    columns, residents, totals = _strata(populations, columns, named_in(populations.table, named), problems)

    names = list(columns)
    positions = {strata.comparable(key, names): at for at, key in enumerate(residents)}
    left_out = {strata.comparable(key, names) for key in totals}
    figures = [outcome, *filter(None, [participants]), *sample.having("population")]
    keys = _rows(sample, names, figures, problems)
    alike = {key: strata.comparable(key, names) for key in set(keys.values())}
    keys = {row: key for row, key in keys.items() if alike[key] not in left_out}
    for row, key in keys.items():
        if alike[key] not in positions:
            raise table.error(Message("survey.no_population", stratum=" / ".join(key)), row)
    found = (
        outcomes.of_counts(sample, keys, outcome, participants)
        if participants
        else outcomes.of_people(sample, keys, outcome, own.cases)
    )

    listed = pd.DataFrame(list(residents), columns=names).assign(**{RESIDENTS: list(residents.values())})
    rows = _categories(sample, keys, names, own, bool(participants))
    rows[STRATUM], rows[PARTICIPANTS] = [positions[alike[key]] for key in keys.values()], found.participants
    rows[names] = listed[names].to_numpy()[rows[STRATUM].to_numpy(int)]
    if not participants and (absent := found.participants.count(0)):
        problems.append(Problem(Message("survey.no_outcome", count=absent), "info", table.file, table.sheet))
    problems += [*table.skipped, *populations.table.skipped]
    took_part = rows[PARTICIPANTS] > 0
    counts = SurveyCounts(
        table.file,
        rows[took_part],
        found.table.reindex(rows.index)[took_part],
        listed,
        outcome,
        found.cases,
        not participants,
        tuple(dict.fromkeys(problems if participants else map(_unquoted, problems))),
        table.invented,
    )
    return counts.over(counts.categories)


def _categories(
    sample: SurveySheet, keys: dict[int, Key], names: Sequence[str], named: NamedColumns, are_counts: bool
) -> pd.DataFrame:
    """The columns to break the results down by. One that tells people apart is dropped, unless named."""
    table, asked = sample.table, [sample.table.heading(name) for name in named.by]
    found = {}
    for at, name in enumerate(table.headings):
        values = [cells.code(table.rows[row][at]) for row in keys]
        is_coarse = are_counts or not (len(set(values)) > MOST_GROUPS or tells_people_apart(values))
        if name in (*names, *asked) or (sample.roles[name] in ("group", "stratum") and is_coarse):
            found[name] = values
    return pd.DataFrame(found)
