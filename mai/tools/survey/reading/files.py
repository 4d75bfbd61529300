"""A stratified survey's files: which table is the sample, which the populations, and their columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.formats.input_file import InputFile, located
from mai.readers.tables.headings import HEALTH, bare, is_neither, label_role
from mai.readers.tables.plain_table import PlainTable, plain_table, stacked

_POPULATION = "(stratum)?population|residents|fpc|nh|(層の?)?人口(母数)?|母集団(人口|数)?|住民数|対象人口"
_PARTICIPANTS = "participants|examinees|sample(size)?|n|(調査)?(参加|受診|回答)者数|標本数"
_OUTCOME = "outcome|cases?|diagnosis|dementia|診断名?|判定|認知症|(該当|患|有病)者数"
YES = {"1", "yes", "y", "true", "はい", "あり", "有", "該当", "陽性", "○"}
_NO = {"0", "no", "n", "false", "いいえ", "なし", "無", "非該当", "陰性", "×"}
BLANK = {"", "na", "n/a", "nan", "不明", "."}
SHEET = "シート (sheet)"


@dataclass(frozen=True, eq=False)
class SurveyFiles:
    sample: PlainTable
    populations: PlainTable | None  # a second sheet or file, one row per stratum
    unused: tuple[Problem, ...] = ()

    @property
    def population_table(self) -> PlainTable:
        return self.populations or self.sample

    @property
    def problems(self) -> list[Problem]:
        return [*self.unused, *self.sample.skipped, *(self.populations.skipped if self.populations else ())]

    def role_column(self, role: str) -> str | None:
        """The column of "area", "sex" or "age", where the headings show it."""
        roles = ("area_name", "area_code", "prefecture") if role == "area" else (role,)
        return next(
            (name for each in roles for name in self.sample.headings if label_role(name) == each), None
        )


@dataclass(frozen=True)
class SurveyColumns:
    strata: tuple[str, ...]
    population: str
    outcome: str
    participants: str = ""  # if given, rows are counts, and `outcome` counts the cases
    case_values: tuple[str, ...] = ()  # else, the outcomes that are cases; none for yes/no


def read_survey_files(files: Sequence[InputFile]) -> SurveyFiles:
    """Sheets or files with the same headings are one table. Any that is not used is reported."""
    alike: dict[tuple[str, ...], list[PlainTable]] = defaultdict(list)
    unused: list[Problem] = []
    for file in files:
        with located(file.name):
            for grid in file.grids:
                if len(grid.head[0]) > 1 and grid.head[1:]:
                    table = plain_table(grid, file.name)
                    alike[table.headings].append(table)
                else:
                    unused.append(Problem(Message("table.sheet_skipped"), "info", file.name, grid.sheet))
            unused += file.skipped_sheets
    tables = [stacked(each, SHEET) if each[1:] else each[0] for each in alike.values()]
    if not tables:
        raise InputError(Message("table.no_rows"), files[0].name)
    sample = max(
        tables, key=lambda table: (bool(table.find(_OUTCOME)), not table.find(_POPULATION), len(table.rows))
    )
    others = [table for table in tables if table is not sample]
    joinable = (table for table in others if set(table.headings) & set(sample.headings) - {""})
    populations = None if sample.find(_POPULATION) else next(joinable, None)
    unused += [
        Problem(Message("table.sheet_skipped"), "warning", t.file, t.sheet)
        for t in others
        if t is not populations
    ]
    return SurveyFiles(sample, populations, tuple(unused))


def distinct_values(table: PlainTable, name: str) -> list[str]:
    return [
        value
        for value in dict.fromkeys(map(cells.code, table.column(name).values()))
        if value.casefold() not in BLANK
    ]


def is_yes_no(values: Sequence[str]) -> bool:
    return {value.casefold() for value in values} <= YES | _NO


def guess_columns(files: SurveyFiles) -> SurveyColumns:
    """From the headings alone; a part that they do not show is left empty."""
    sample = files.sample
    population, participants = (
        files.population_table.find(_POPULATION) or "",
        sample.find(_PARTICIPANTS) or "",
    )
    named = [sample.find("strat(um|a)|層(名|番号)?"), *map(files.role_column, ("area", "sex", "age"))]
    strata = tuple(name for name in (SHEET, *named) if name in files.population_table.headings and name)
    by_measure = (
        name
        for name in sample.headings
        if HEALTH.measures["cases"].search(bare(name)) and not is_neither(name)
    )
    return SurveyColumns(strata, population, sample.find(_OUTCOME) or next(by_measure, ""), participants)
