"""Tables of counts, long or wide, on one sheet or several: from the files to checked count tables."""

import gc
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mai.domain.counts import CountTable, Kind, Source
from mai.domain.problems import Message, Problem
from mai.geo.resolve import Resolution
from mai.readers import cells, limits
from mai.readers.formats.input_file import InputFile, nothing_usable
from mai.readers.inquiry import YES_NO, Inquiries, Inquiry
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables import areas, figures, notes, periods, population, rates, sense, units, words
from mai.readers.tables.assembly import Context, assemble
from mai.readers.tables.entries import EVERY_ITEM, WHOLE, Entry, Figure, Sheet, sex_mismatch
from mai.readers.tables.headings import Role
from mai.readers.tables.same_bands import in_same_bands, with_lower_edges
from mai.readers.tables.sheets import lacking, read_sheets
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_NOMINAL_POPULATION = 100_000.0  # under rates that come without one


def _figures_of(entries: Sequence[Entry]) -> list[Figure]:
    return list(dict.fromkeys(entry.figure for entry in entries))


def _settled(found: dict[Sheet, list[Entry]], dialect: Dialect) -> list[Entry]:
    """The entries, once it is known what each one measures and in what unit."""
    entries = [entry for own in found.values() for entry in own]
    figures.settle_measures(entries, dialect)
    if dialect is DEATHS:
        figures.name_all_causes(_figures_of(entries))
    figures.pair_items(_figures_of(entries))
    for inquiry in dict.fromkeys(sheet.inquiry for sheet in found):
        sheets = [sheet for sheet in found if sheet.inquiry is inquiry]
        own = [entry for sheet in sheets for entry in found[sheet]]
        units.settle_marks(own, sheets, dialect)
        for sheet in sheets:
            units.settle_noted_codes(found[sheet], sheet)
        units.settle_nines(own)
    for sheet, own in found.items():
        units.settle_multiples(sheet, _figures_of(own), dialect)
    entries = figures.one_denominator(entries, dialect)
    if dialect is DEATHS:
        periods.settle_periods(_figures_of(entries), entries)
    measures = {entry.figure.measure for entry in entries}
    rated = bool(measures & {"rate", "dying"})
    present: dict[Role, bool] = {
        "examinees": "examinees" in measures or (rated and dialect is DEATHS),
        "cases": rated or "cases" in measures,
    }
    if parts := [part for part, there in present.items() if not there]:
        raise lacking(entries[0].sheet, parts, dialect)
    return entries


def _located(entries: list[Entry], dialect: Dialect) -> tuple[list[Entry], list[Entry], Resolution]:
    """The entries of areas, those of their totals, and the areas. A population apart follows the deaths."""
    with_cases = {figure.sheet for figure in _figures_of(entries) if figure.measure != "examinees"}
    people = [entry for entry in entries if entry.sheet not in with_cases] if dialect is DEATHS else []
    own = [entry for entry in entries if entry.sheet in with_cases] if people else entries
    national = all(e.label.code == WHOLE and words.says("tables.area.nation", e.label.name) for e in own)
    own, totals = areas.apart_from_totals(own)
    found = areas.resolve_and_report(own)
    if people:
        own = population.join_areas(own, people, found.areas, national)
    own = [entry for entry in own if entry.label in found.areas]
    return population.join_years(own) if dialect is DEATHS else own, totals, found


def _tables(entries: Sequence[Entry], totals: Sequence[Entry], context: Context) -> Iterator[CountTable]:
    groups: dict[tuple[str, int | None], list[Entry]] = defaultdict(list)
    sums: dict[tuple[str, int | None], list[Entry]] = defaultdict(list)
    for these, into in ((entries, groups), (totals, sums)):
        for entry in these:
            into[entry.figure.item, entry.year].append(entry)
    size = sum(
        len({e.label for e in group}) * len({(e.sex, e.band) for e in group}) for group in groups.values()
    )
    limits.check("counts", size, limits.COUNTS)
    for (item, year), own in groups.items():
        if not (cases := [entry for entry in own if entry.figure.measure != "examinees"]):
            continue
        first, shared = cases[0], groups.get((EVERY_ITEM, year), [])
        people = [*(entry for entry in own if entry.figure.measure == "examinees"), *shared]
        if not (people or context.nominal_denominator):
            what = " ".join(filter(None, (first.figure.text, str(year or ""))))
            first.sheet.report("warning", Message("table.no_denominator", what=what), first.row)
            continue
        if mismatch := sex_mismatch(cases, people):
            first.sheet.report("warning", mismatch, first.row)
            continue
        table = assemble(item, year, in_same_bands([*own, *shared]), context)
        sense.check_sense(table, first, [*sums[item, year], *sums[EVERY_ITEM, year]])
        yield table


def _in_five_years(entries: Sequence[Entry]) -> bool:
    if sum(band.width == 1 for band in {entry.band for entry in entries}) < 10:
        return False
    sheet = entries[0].sheet
    return sheet.inquiry.assume("five-year-bands", Message("table.topic_five_years"), "no", YES_NO) == "yes"


def _in_order(problems: Sequence[Problem]) -> list[Problem]:
    """An area that turned out to be a subtotal is not also reported as unknown."""

    def place(problem: Problem) -> tuple[str, str, int]:
        return problem.file, problem.sheet, problem.row or 0

    subtotals = {place(each) for each in problems if each.message.key == "areas.district_total"}
    kept = (
        each for each in problems if each.message.key != "areas.unmatched" or place(each) not in subtotals
    )
    return sorted(dict.fromkeys(kept), key=place)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Every entry lives to the end, so the collector would sweep ever more of them for nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def _read_tables(files: Sequence[tuple[InputFile, Inquiry]], dialect: Dialect) -> LoadedFile:
    """Raises InputError if the files hold no table; a bad row or area is reported, and the rest go on."""
    problems: list[Problem] = []
    found = read_sheets(files, dialect, problems)
    if dialect is HEALTH:
        found = {sheet: with_lower_edges(own) for sheet, own in found.items()}
    if not any(found.values()):
        raise nothing_usable(problems, files[0][0].name)
    entries = _settled(found, dialect)
    read = _figures_of(entries)
    name = next(figure.sheet.inquiry.file for figure in read if figure.measure != "examinees")
    entries, totals, resolution = _located(entries, dialect)
    if not entries:
        raise nothing_usable(problems, name)
    entries = rates.settle_rates(rates.counts_before_rates(rates.with_points(entries)), dialect)
    notes.ask_about_the_rest([sheet for sheet in found if found[sheet]], read, dialect)
    measures: set[Role] = {entry.figure.measure for entry in entries}
    kind: Kind = "table" if dialect is HEALTH else "deaths" if "examinees" in measures else "rates"
    invented = next((sheet for sheet in found if sheet.mention(cells.INVENTED)), None)
    if invented:
        problems.append(Problem(Message("table.invented"), "info", invented.inquiry.file))
    context = Context(
        resolution.level,
        resolution.areas,
        Source(name, kind=kind, invented=invented is not None),
        kind != "rates" and _in_five_years(entries),
        _NOMINAL_POPULATION if kind == "rates" else None,
    )
    tables = tuple(_tables(entries, totals, context))
    problems = _in_order(problems)
    if not any((table.cases + table.examinees >= 0).any() for table in tables):
        raise nothing_usable(problems, name)
    wide = any(len({entry.column for entry in own}) > 2 for own in found.values())
    return LoadedFile(name, Message("table.wide" if wide else "table.long"), tables, tuple(problems))


def read_count_table(file: InputFile, inquiry: Inquiry | None = None) -> LoadedFile:
    return _read_tables([(file, inquiry or Inquiry(file.name))], HEALTH)


def read_deaths(files: Sequence[InputFile], inquiries: Inquiries | None = None) -> LoadedFile:
    """A table per cause and year, from deaths with a population, rates, or a life table, in any order."""
    inquiries = inquiries or Inquiries()
    return _read_tables([(file, inquiries.of(file.name)) for file in files], DEATHS)
