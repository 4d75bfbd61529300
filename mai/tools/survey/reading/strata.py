"""A survey's strata and their residents, with nobody counted twice."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from mai.domain.problems import Message
from mai.geo.gazetteer import prefecture_code, towns_named
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import column_letter
from mai.readers.inquiry import YES_NO
from mai.readers.tables.bands import first_overlap
from mai.readers.tables.headings import label_role
from mai.readers.tables.plain_table import people_per_unit
from mai.tools.survey.reading.sheets import SHEET, SurveySheet

Key = tuple[str, ...]
Residents = dict[Key, float]
_UNITS = {unit: Message(f"survey.unit_{unit}") for unit in ("1", "1000", "10000", "1000000")}


def _labels(sheet: SurveySheet, name: str) -> list[str]:
    """In a workbook a blank is part of a merged cell, unless a list of people repeats its labels."""
    written = sheet.texts(name)
    in_workbook = bool(sheet.table.place(next(iter(sheet.table.rows)))[1])
    repeats = sum(bool(above) and above == below for above, below in pairwise(written))
    is_merged = repeats < 2 or bool(sheet.having("participants"))
    return sheet.table.labels(sheet.table.headings.index(name)) if in_workbook and is_merged else written


def stratum_keys(sheet: SurveySheet, names: Sequence[str]) -> dict[int, Key]:
    """Labels that mean the same take the first one's spelling."""
    keys = list(zip(*(_labels(sheet, name) for name in names), strict=True))
    first: dict[tuple[object, ...], Key] = {}
    spelt = {key: first.setdefault(comparable(key, names), key) for key in dict.fromkeys(keys)}
    return {row: spelt[key] for row, key in zip(sheet.table.rows, keys, strict=True)}


def comparable(key: Key, names: Sequence[str]) -> tuple[object, ...]:
    """So that 男 and 65-69 in one table find 男性 and 65～69歳 in the other."""
    readers = {"sex": cells.sex, "age": cells.age_band}
    return tuple(
        (not part.isdecimal() and readers.get(label_role(name) or "", str)(part)) or part
        for part, name in zip(key, names, strict=True)
    )


def total_rows(sheet: SurveySheet, names: Sequence[str], figures: Sequence[str]) -> dict[int, str]:
    """The rows that add up others, each with its label. A label such as 計 is a total only beside others."""
    table, found = sheet.table, dict[int, str]()
    blanks = [not all(parts) for parts in zip(*map(sheet.texts, names), strict=True)]
    for name in (name for name in table.headings if name not in figures):
        labels = _labels(sheet, name) if name in names else sheet.texts(name)
        words = {label for label in set(labels) if vocabulary.meaning("plain.total", label)}
        if name in names:
            words |= set(filter(cells.is_total, set(labels)))
            words = words if len(set(labels)) > 1 else set()
        divides = name in names or (sheet.roles[name] == "group" and len(set(labels)) > 1)
        divides &= name in names or bool(sheet.having("participants"))
        rows = zip(table.rows, labels, blanks, strict=True)
        found |= {row: label for row, label, blank in rows if label in words and (divides or blank)}
    last = len(table.rows) - 1
    if last > 1 and not any(sheet.texts(name)[last] for name in names if name != SHEET):
        above = [at for at, row in enumerate(table.rows) if row not in found and at < last]
        if any(_adds_up(sheet.texts(name), above, last) for name in figures):
            found.setdefault(list(table.rows)[last], "")
    return found


def _adds_up(column: Sequence[str], above: Sequence[int], last: int) -> bool:
    marks = [1 if vocabulary.meaning("survey.answer", column[at]) == "yes" else column[at] for at in above]
    total = sum(value for value in map(cells.number, marks) if isinstance(value, float))
    return total > 1 and cells.number(column[last]) == total


def _unit(sheet: SurveySheet, heading: str) -> int:
    if (unit := people_per_unit(heading)) > 1:
        return int(sheet.inquiry.stated("unit", Message("survey.unit"), str(unit), _UNITS))
    if note := next((note for note in sheet.table.notes if people_per_unit(note) > 1), ""):
        question = Message("survey.which_unit", column=heading, note=note[:60])
        return int(sheet.inquiry.ask("unit", question, _UNITS, about=note))
    return 1


def read_residents(sheet: SurveySheet, keys: dict[int, Key], heading: str) -> Residents:
    table, unit = sheet.table, _unit(sheet, heading)
    at = table.headings.index(heading)
    table.settle_marks([at], sheet.inquiry)
    residents: Residents = {}
    for row, key in keys.items():
        if cells.text(cell := table.rows[row][at]):  # it may stand in the stratum's first row only
            number = cells.number(cell)
            if unit > 1 and isinstance(number, float) and number >= 0:
                count = float(round(number * unit))
            else:
                count = table.count(at, row)
            if residents.setdefault(key, count) != count:
                raise table.error(Message("survey.population_varies", stratum=" / ".join(key)), row)
    return residents


def _along(residents: Residents, at: int) -> list[dict[str, float]]:
    """The populations by one stratum column's labels, for each combination of the other columns."""
    lines: dict[Key, dict[str, float]] = defaultdict(dict)
    for key, people in residents.items():
        lines[key[:at] + key[at + 1 :]][key[at]] = people
    return list(lines.values())


def column_that_shares(sheet: SurveySheet, names: Sequence[str], residents: Residents) -> str | None:
    """A column whose labels all have the same population may lie inside the strata, and not divide them."""
    for at, name in enumerate(names):
        lines = [line for line in _along(residents, at) if len(line) > 1]
        repeats = lines and all(len(set(line.values())) == 1 for line in lines)
        if repeats and names[1:] and name not in sheet.certain:
            choices = {each: Message(f"survey.population_{each}") for each in ("each", "shared")}
            key = f"same-population-{column_letter(sheet.table.headings.index(name))}"
            question = Message("survey.same_population", column=name)
            if sheet.inquiry.ask(key, question, choices, "each") == "shared":
                return name
    return None


def unnamed_totals(sheet: SurveySheet, names: Sequence[str], residents: Residents) -> set[Key]:
    """The strata of a label whose population is everywhere the sum of the other labels'."""
    for at, name in enumerate(names):
        lines = _along(residents, at)
        for label in dict.fromkeys(key[at] for key in residents) if label_role(name) != "age" else ():
            beside = [line for line in lines if label in line]
            if all(len(line) > 2 and 0 < 2 * line[label] == sum(line.values()) for line in beside):
                key = f"total-{column_letter(sheet.table.headings.index(name))}"
                question = Message("survey.is_total", label=label)
                default = "yes" if beside[1:] else "no"
                if sheet.inquiry.ask(key, question, YES_NO, default, about=label) == "yes":
                    return {key for key in residents if key[at] == label}
    return set()


def refuse_nested(sheet: SurveySheet, names: Sequence[str], residents: Residents) -> None:
    """Strata that contain others."""
    for at, name in enumerate(names):
        labels, role = list(dict.fromkeys(key[at] for key in residents)), label_role(name)
        for line in _along(residents, at) if role == "age" else ():
            if overlap := first_overlap({band for label in line if (band := cells.age_band(label))}):
                raise sheet.table.error(
                    Message("table.bands_overlap", first=overlap[0].label, second=overlap[1].label)
                )
        prefectures = [label for label in labels if not label.isdecimal() and prefecture_code(label)]
        if role == "area_name" and prefectures and any(map(towns_named, set(labels) - set(prefectures))):
            raise sheet.table.error(Message("survey.nested_area", name=prefectures[0]))
