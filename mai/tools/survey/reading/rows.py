"""A survey's rows as participants and cases by stratum, refusing what would count people twice."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from mai.domain.problems import Message, Problem
from mai.geo.gazetteer import prefecture_code, towns_named
from mai.readers import cells
from mai.readers.tables.bands import first_overlap
from mai.readers.tables.headings import label_role
from mai.readers.tables.plain_table import PlainTable
from mai.tools.survey.reading.files import BLANK, YES, SurveyColumns, SurveyFiles, distinct_values, is_yes_no

# Columns added to the file's own; a heading cannot begin with a control character.
PARTICIPANTS, CASES, STRATUM, RESIDENTS = "\1participants", "\1cases", "\1stratum", "\1residents"


def _stratum_keys(table: PlainTable, names: Sequence[str]) -> dict[int, tuple[str, ...]]:
    # In a workbook, a blank is the lower part of a merged cell.
    merged = bool(table.place(next(iter(table.rows)))[1])
    columns = [
        table.labels(n) if merged else {row: cells.code(c) for row, c in table.column(n).items()}
        for n in names
    ]
    keys = {row: tuple(column[row] for column in columns) for row in table.rows}
    for row, key in keys.items():
        if "" in key and not any(map(cells.is_total, key)):
            raise table.error(Message("survey.blank_stratum", column=names[key.index("")]), row)
    return keys


def _is_total(key: Sequence[str], keys: set[tuple[str, ...]]) -> bool:
    """A label such as 計 is a total only beside others in its column."""
    return any(
        cells.is_total(part) and any(other[at] != part for other in keys) for at, part in enumerate(key)
    )


def _residents(files: SurveyFiles, columns: SurveyColumns) -> dict[tuple[str, ...], float]:
    table = files.population_table
    keys, written = _stratum_keys(table, columns.strata), table.column(columns.population)
    distinct = set(keys.values())
    totals = {key for key in distinct if _is_total(key, distinct)}
    residents: dict[tuple[str, ...], float] = {}
    for row, key in keys.items():
        if key not in totals and cells.text(written[row]):  # it may stand in the stratum's first row only
            count = table.count(columns.population, row)
            if residents.setdefault(key, count) != count:
                raise table.error(Message("survey.population_varies", stratum=" / ".join(key)), row)
    return residents


def _refuse_double_counts(
    files: SurveyFiles, columns: SurveyColumns, strata: Sequence[tuple[str, ...]]
) -> None:
    """Strata that contain others, and years that would be added together."""
    table = files.population_table
    for at, name in enumerate(columns.strata):
        labels, role = list(dict.fromkeys(key[at] for key in strata)), label_role(name)
        if role == "age":
            for rest in {key[:at] + key[at + 1 :] for key in strata}:
                bands = {
                    band
                    for key in strata
                    if key[:at] + key[at + 1 :] == rest and (band := cells.age_band(key[at]))
                }
                if overlap := first_overlap(bands):
                    raise table.error(
                        Message("table.bands_overlap", first=overlap[0].label, second=overlap[1].label)
                    )
        prefectures = [label for label in labels if not label.isdecimal() and prefecture_code(label)]
        if (
            role == "area_name"
            and prefectures
            and any(towns_named(each) for each in set(labels) - set(prefectures))
        ):
            raise table.error(Message("survey.nested_area", name=prefectures[0]))
    year = next((name for name in files.sample.headings if label_role(name) == "year"), None)
    if year and year not in columns.strata and len(years := distinct_values(files.sample, year)) > 1:
        raise files.sample.error(Message("survey.several_years", years=tuple(years[:5])))


def _refuse_repeats(table: PlainTable, columns: SurveyColumns, keys: Mapping[int, tuple[str, ...]]) -> None:
    """Rows of counts may split a stratum (by household, say), but not repeat its participants."""
    rows_of = defaultdict(list)
    for row, key in keys.items():
        rows_of[key].append(row)
    split = [rows for rows in rows_of.values() if rows[1:]]
    sizes = table.column(columns.participants)
    all_repeat = len(split) > 1 and all(len({sizes[row] for row in rows}) == 1 for rows in split)
    for rows in split:
        if all_repeat or len({tuple(table.rows[row]) for row in rows}) < len(rows):
            raise table.error(Message("survey.repeated_stratum", stratum=" / ".join(keys[rows[0]])), rows[-1])


def _counts(table: PlainTable, columns: SurveyColumns, row: int, outcome: str) -> tuple[float, float]:
    """A row's participants and cases. Somebody without an outcome did not take part."""
    if columns.participants:
        people, cases = table.count(columns.participants, row), table.count(columns.outcome, row)
        if cases > people:
            raise table.error(Message("survey.more_cases", cases=cases, people=people), row)
        return people, cases
    if outcome.casefold() in BLANK:
        return 0, 0
    return 1, outcome in columns.case_values if columns.case_values else outcome.casefold() in YES


def _check_outcome(table: PlainTable, columns: SurveyColumns) -> None:
    values = distinct_values(table, columns.outcome)
    if not (
        columns.participants
        or (set(columns.case_values) <= set(values) if columns.case_values else is_yes_no(values))
    ):
        raise table.error(Message("survey.choose_cases", column=columns.outcome, values=tuple(values[:12])))


def survey_rows(
    files: SurveyFiles, columns: SurveyColumns
) -> tuple[pd.DataFrame, pd.DataFrame, list[Problem]]:
    """The sample's rows, with all their columns as text, and the strata with their residents."""
    table = files.sample
    if not columns.strata:
        raise table.error(Message("survey.choose_strata"))
    _check_outcome(table, columns)
    keys, residents = _stratum_keys(table, columns.strata), _residents(files, columns)
    positions = {key: at for at, key in enumerate(residents)}
    outcomes, distinct = table.column(columns.outcome), set(keys.values())
    _refuse_double_counts(files, columns, list(residents))
    rows, problems, unmarked = [], files.problems, ""
    if columns.participants:
        _refuse_repeats(table, columns, keys)
        problems += table.dashes([columns.participants, columns.outcome])
    elif {value.casefold() for value in distinct_values(table, columns.outcome)} <= YES and not all(
        map(cells.text, outcomes.values())
    ):
        unmarked = "no"  # only the cases are marked
        problems.append(
            Problem(Message("survey.blank_is_no", column=columns.outcome), "warning", table.file, table.sheet)
        )
    for number, key in keys.items():
        if key not in positions and _is_total(key, distinct):
            problems.append(
                Problem(Message("table.total_row", label=" ".join(key)), "info", *table.place(number))
            )
        elif key not in positions:
            raise table.error(Message("survey.no_population", stratum=" / ".join(key)), number)
        else:
            counts = _counts(table, columns, number, cells.code(outcomes[number]) or unmarked)
            rows.append((*map(cells.code, table.rows[number]), positions[key], *map(float, counts)))
    frame = pd.DataFrame(rows, columns=[*table.headings, STRATUM, PARTICIPANTS, CASES]).drop(
        columns="", errors="ignore"
    )
    if not columns.participants and (absent := int((frame[PARTICIPANTS] == 0).sum())):
        problems.append(Problem(Message("survey.no_outcome", count=absent), "info", table.file, table.sheet))
    names = [table.heading(name) for name in columns.strata]
    frame[names] = [key for key in keys.values() if key in positions]  # with merged cells filled
    return (
        frame,
        pd.DataFrame(list(residents), columns=names).assign(**{RESIDENTS: list(residents.values())}),
        problems,
    )
