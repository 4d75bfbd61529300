"""Give deaths the population of their own area, sex and year, from another sheet or file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from mai.domain.problems import Message
from mai.geo.gazetteer import fold_name, municipalities, places
from mai.geo.mergers import ended
from mai.geo.resolve import Area, Label, resolve
from mai.readers.inquiry import YES_NO
from mai.readers.layout import Choices
from mai.readers.tables import areas as table_areas
from mai.readers.tables import words
from mai.readers.tables.entries import WHOLE, Entry, Sheet, added, sex_mismatch

_MOST_NAMED = 5
_FARTHEST_YEARS = 5


@dataclass
class _Population:
    """A table of population at every level that it has: the whole, prefectures, municipalities, wards."""

    entries: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))  # by area code
    areas: dict[str, Area] = field(default_factory=dict)
    finest: list[str] = field(default_factory=list)  # areas that hold everybody once
    whole: list[Entry] = field(default_factory=list)

    def add(self, entries: Sequence[Entry]) -> None:
        totals = {entry.label for entry in entries if entry.label.code == WHOLE}
        grand = [label for label in totals if len(totals) == 1 or not label.prefecture]
        if len(grand) == 1:
            self.whole += [entry for entry in entries if entry.label == grand[0]]
        rows = table_areas.rows_by_label(entry for entry in entries if entry.label.code != WHOLE)
        if not rows:
            return
        found = table_areas.resolved(rows)
        known = dict(found.areas)
        kept = dict.fromkeys(area.code for area in known.values())
        official = [code for code in kept if code in places()]
        self.finest += [
            code for code in (official if len(official) > len(kept) / 2 else kept) if code not in self.areas
        ]
        left_out = defaultdict(list)
        for label in rows.keys() - known.keys():
            left_out[found.warnings[label].key].append(label)
        for labels in left_out.values():  # on their own, the prefectures or the wards count nobody twice
            known |= resolve([label for label in rows if label in set(labels)]).areas
        for entry in entries:
            if area := known.get(entry.label):
                self.entries[area.code].append(entry)
                self.areas[area.code] = area

    def _sum(self, codes: Sequence[str]) -> list[Entry]:
        parts = ((e._replace(label=Label()), code) for code in codes for e in self.entries[code])
        return added(parts, expected=len(codes))

    def everybody(self) -> list[Entry]:
        return self.whole or self._sum(self.finest)

    def of(self, area: Area, by_name: Mapping[str, list[str]]) -> list[Entry]:
        own = self.areas.get(area.code)
        if own and (area.code in places() or fold_name(own.name) == fold_name(area.name)):
            return self.entries[area.code]
        if area.code not in places():
            named = by_name.get(fold_name(area.name), [area.code] if own else [])
            return self.entries[named[0]] if len(named) == 1 else []
        if len(area.code) == 2:
            towns = [town.code for town in municipalities() if town.code.startswith(area.code)]
            parts = [self._parts(code) for code in towns]
            return self._sum([code for codes in parts for code in codes]) if all(parts) else []
        return self._sum(self._parts(area.code))

    def _parts(self, code: str) -> list[str]:
        """The municipality itself, or else all its wards, today's or the former ones."""
        if code in self.areas:
            return [code]
        wards = [place.code for place in places().values() if place.parent == code]
        eras = ([ward for ward in wards if (ward in ended()) == former] for former in (False, True))
        return next((era for era in eras if era and self.areas.keys() >= set(era)), [])


def _whose(population: _Population, sheet: Sheet, national: bool) -> list[Entry]:
    """The population for deaths that name no area in their rows."""
    if not population.areas:
        return population.everybody()
    if len(population.areas) == 1 and not (national and population.whole):
        return population.entries[next(iter(population.areas))]
    named = next(iter(resolve([Label("", sheet.place)]).areas.values())).code if sheet.place else ""
    choices: Choices = {"all": Message("table.all_areas")} | {c: a.name for c, a in population.areas.items()}
    if named in places() and (own := population.of(Area(named, sheet.place, named[:2]), {})):
        choices = {**choices, named: sheet.place}
        code = sheet.stated("whose", Message("table.topic_whose"), named, choices)
        return own if code == named else population.entries.get(code) or population.everybody()
    if national:
        code = sheet.stated("whose", Message("table.topic_whose"), "all", choices)
    else:
        code = sheet.ask("whose", Message("table.ask_whose"), choices, "all", carries=False)
    return population.everybody() if code == "all" else population.entries[code]


def _same_sexes(deaths: list[Entry], people: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    def both(entries: Sequence[Entry]) -> list[Entry]:
        return added(((e._replace(sex="all"), e.sex) for e in entries if e.sex != "all"), expected=2)

    have, need = {entry.sex for entry in people}, {entry.sex for entry in deaths}
    if "all" in need - have and len(have) == 2:
        people, have = [*people, *both(people)], have | {"all"}
    if need - have and "all" in have and len(need) > 1:
        deaths[0].sheet.report("warning", Message("table.population_no_sexes"))
        return [entry for entry in deaths if entry.sex == "all"] or both(deaths), people
    if mismatch := sex_mismatch(deaths, people):
        raise people[0].sheet.error(mismatch)
    return deaths, people


def join_areas(
    deaths: list[Entry], people: Sequence[Entry], areas: Mapping[Label, Area], national: bool
) -> list[Entry]:
    """The deaths, followed by their population under the same labels."""
    population = _Population()
    for file in dict.fromkeys(entry.sheet.inquiry for entry in people):
        population.add([entry for entry in people if entry.sheet.inquiry is file])
    by_name = defaultdict(list)
    for area in population.areas.values():
        by_name[fold_name(area.name)].append(area.code)
    sheet, joined = deaths[0].sheet, []
    national = national or sheet.mention(words.pattern("tables.area.nation"))
    covered = {areas[e.label].code for e in deaths if e.figure.measure == "examinees" and e.label in areas}
    for area, label in {area: label for label, area in areas.items()}.items():
        own = population.of(area, by_name) if area.code else _whose(population, sheet, national)
        if not own and len(areas) == 1 and list(population.areas) == [""]:
            own = population.entries[""]
        joined += [entry._replace(label=label) for entry in own]
        covered |= {area.code} if own else set()
    lacking = tuple(dict.fromkeys(area.name for area in areas.values() if area.code not in covered))
    message = Message("table.no_population", count=len(lacking), names=lacking[:_MOST_NAMED])
    if not covered:
        raise people[0].sheet.error(message)
    if lacking:
        people[0].sheet.report("warning", message)
    deaths = [entry for entry in deaths if entry.label in areas and areas[entry.label].code in covered]
    deaths, joined = _same_sexes(deaths, joined)
    return [*deaths, *joined]


def _middle(entry: Entry) -> float | None:
    period = entry.figure.period
    if period and period.last_year:
        return period.last_year - (period.years - 1) / 2
    return entry.year


def _nearest(
    wanted: Mapping[int | None, Entry], given: Sequence[int | None]
) -> Iterator[tuple[int | None, int | None]]:
    """Each year of deaths that has no population, with the year whose population stands in."""
    dated = [year for year in given if year]
    pairs: list[tuple[int | None, int | None]] = []
    far: list[tuple[int | None, int | None]] = []
    for year, entry in wanted.items():
        sheet, middle = entry.sheet, _middle(entry)
        if not dated or (middle is None and len(given) == 1):
            if len(wanted) > 1:
                pairs.append((year, given[0]))
            else:
                yield year, given[0]
        elif middle is None:
            choices = {str(each): str(each) for each in dated}
            chosen = sheet.ask(
                "population-year", Message("table.ask_population_year"), choices, carries=False
            )
            yield year, int(chosen)
        else:
            near = min(dated, key=lambda each: abs(each - middle))
            period = entry.figure.period
            if period and period.years > 1 and abs(near - middle) <= period.years / 2:
                yield year, near
            else:
                (pairs if abs(near - middle) <= _FARTHEST_YEARS else far).append((year, near))
    if stand_ins := pairs or far:
        sheet = wanted[stand_ins[0][0]].sheet
        used = tuple(
            str(near or "") or Message("table.undated") for near in dict.fromkeys(n for _, n in stand_ins)
        )
        years = tuple(
            str(_middle(wanted[year]) or "").removesuffix(".0") for year, _ in stand_ins[:_MOST_NAMED]
        )
        question = Message("table.ask_other_year", years=years, used=used)
        default = (
            "yes" if pairs else "no" if len(far) < len(wanted) or set(given) - {n for _, n in far} else None
        )
        if sheet.ask("other-year", question, YES_NO, default, carries=False) == "yes":
            yield from stand_ins


def join_years(entries: list[Entry]) -> list[Entry]:
    """Lend a year of deaths the population of the nearest year."""
    people = defaultdict(list)
    wanted: dict[int | None, Entry] = {}
    for entry in entries:
        if entry.figure.measure == "examinees":
            people[entry.year].append(entry)
        else:
            wanted.setdefault(entry.year, entry)
    wanted = {year: entry for year, entry in wanted.items() if year not in people}
    if not people or not wanted:
        return entries
    lent = (e._replace(year=year) for year, near in _nearest(wanted, list(people)) for e in people[near])
    return [*entries, *lent]
