"""What a sheet's name, its title and the captions within it say about its rows."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from mai.domain import items
from mai.geo.gazetteer import prefecture_code
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables import words
from mai.readers.tables.amounts import Amount, take_amount
from mai.readers.tables.headings import (
    AREA_ROLES,
    COUNT_ROLES,
    Heading,
    Role,
    is_place,
    label_role,
    parse_heading,
    sexes_named,
)
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_GENERIC_SHEET = re.compile(r"(sheet|シート|表|table|data|データ)? ?\(?\d*\)?", re.IGNORECASE)
_DECORATION = re.compile(
    r"^(第?[\d.-]+表|表 ?[\d-]+|table ?\d+|\(\d+\)|\d+\.(?!\d))[.:]? ?|[【】<>《》\[\]■●○◆]", re.IGNORECASE
)
_LONGEST_PLACE = 12
_LONGEST_CAPTION = 40


def texts_of(rows: Iterable[Row]) -> list[str]:
    return [text for row in rows for text in map(cells.text, row) if text]


def is_note(text: str) -> bool:
    return words.says("tables.note.start", text)


def lines_above(grid: Grid, top: int) -> dict[str, int]:
    """The title and notes above the headings, a text per row, without e-Stat's machinery."""
    lines = {" ".join(texts_of([row])): number for number, row in enumerate(grid.head[:top], start=1)}
    return {line: row for line, row in lines.items() if line and not _is_machinery(line)}


def _is_machinery(line: str) -> bool:
    return bool(words.pattern("tables.preamble.machinery").fullmatch(line))


def caption(text: str, dialect: Dialect) -> Heading:
    """【男性】, 表2 高血圧, 長野市 or 令和3年度, read as a heading."""
    return parse_heading([_DECORATION.sub(" ", text).strip()], dialect, with_ages=False)


def is_item_or_generic(sheet_name: str) -> bool:
    return bool(HEALTH.subjects.search(sheet_name) or _GENERIC_SHEET.fullmatch(sheet_name))


def place_in(texts: Iterable[str]) -> str:
    """The one municipality that these texts name, or else their one prefecture."""
    found = set()
    for text in texts:
        found |= {part for part in text.split(",")[:1] if is_place(part)}
        for end in (match.end() for match in re.finditer("[都道府県市区町村]", text)):
            names = (text[start:end] for start in range(max(end - _LONGEST_PLACE, 0), end - 1))
            found.add(
                next((name.strip() for name in names if not name[0].isdecimal() and is_place(name)), "")
            )
    towns = {name for name in found if name and not prefecture_code(name)}
    towns = {name for name in towns if not any(name != other and name in other for other in towns)}
    places = towns or {name for name in found if name}
    return places.pop() if len(places) == 1 else ""


def place_above(grid: Grid, top: int) -> str:
    """The place that the title names. That of a source is the publisher's."""
    return place_in(line for line in lines_above(grid, top) if not words.says("tables.note.source", line))


def measures_in(text: str, dialect: Dialect) -> set[Role]:
    """Every measure that a title or note speaks of."""
    found = set()
    text = take_amount(text)[1]
    for role, said in dialect.measures.items():
        text, count = said.subn(" ", text)
        found |= {role} if count else set()
    return found  # type: ignore[return-value]


def _settings(lines: Iterable[str], dialect: Dialect) -> Heading:
    """Lines such as 性別：110 男, in which e-Stat says what the whole table is cut down to."""
    found = Heading()
    for line in lines:
        name, _, value = (part.strip() for part in line.partition(":"))
        value = re.sub(r"^[A-Za-z]{0,2}\d{2,} ", "", value)
        if value and (label_role(name) or words.is_just("tables.column.measure", name)):
            said = caption(value, dialect)
            item = value if label_role(name) == "item" else ""
            found |= replace(said, item=item, sex=cells.sex(value) if label_role(name) == "sex" else None)
    return found


def _title(titles: Sequence[str], dialect: Dialect, taken: Collection[Role]) -> Heading:
    undated = [
        part
        for text in titles
        for part in re.split(r" (?!\d+ ?[月日])", text)
        if not words.says("tables.note.dated", part)
    ]
    sexes = sexes_named(" ".join(titles))
    said = {role for text in titles for role in measures_in(text, dialect)}
    measures = said - {"examinees"} if "examinees" in taken else said
    measure = measures.pop() if len(measures) == 1 else None
    if any(take_amount(text)[0].per for text in titles) and not said - COUNT_ROLES:
        measure = "rate"
    # A population is counted on a day; any other date tells when the table was made.
    counted_on = dialect is DEATHS and measure == "examinees"
    year = cells.split_year(" ".join(undated))[0] or (
        cells.split_year(" ".join(titles))[0] if counted_on else None
    )
    known = (item for text in titles if items.is_known(item := caption(text, dialect).item))
    return Heading(
        measure,
        next(known, ""),
        sexes.pop() if len(sexes) == 1 else None,
        year=None if any(take_amount(text)[0].last_year for text in titles) else year,
    )


def sheet_context(
    grid: Grid, top: int, dialect: Dialect, alone: bool = True, taken: Collection[Role] = ()
) -> Heading:
    """The year, sex, place, item or measure of all the sheet's rows. One of several sheets is an item.

    `taken` are the measures that its columns name.
    """
    named = caption(cells.text(grid.sheet), dialect)
    if not items.is_known(named.item) and (alone or _GENERIC_SHEET.fullmatch(named.item)):
        named = replace(named, item="")
    if named.measure == "examinees" and "examinees" in taken:
        named = replace(named, measure=None)
    lines = list(lines_above(grid, top))
    titles = [
        line
        for line in lines
        if take_amount(line)[0].per == 100 or not (is_note(line) or words.says("tables.note.source", line))
    ]
    return _settings(lines, dialect) | named | replace(_title(titles, dialect, taken), amount=Amount())


def names_area(text: str) -> bool:
    return is_place(text) or any(words.is_just(f"tables.area.{kind}", text) for kind in ("nation", "part"))


def _total_below(word: str, context: Heading) -> Heading:
    """A caption such as 総数 totals whatever the captions before it named."""
    if context.sex or word.startswith("男女"):
        return replace(context, sex="all")
    if context.place:
        return replace(context, place=word)
    return replace(context, item=word) if context.item else context


def context_below(line: str, within: Collection[Role], context: Heading, dialect: Dialect) -> Heading | None:
    """What holds under a caption, which stands `within` these columns. None for a note or a plain label."""
    if is_note(line) or len(line) > _LONGEST_CAPTION or "。" in line:
        return None
    said, name = caption(line, dialect), _DECORATION.sub("", line).strip("() ")
    in_area_column = any(role in AREA_ROLES for role in within)
    if items.is_known(said.item) or (dialect.subjects.search(said.item) and "item" not in within):
        return said | context
    if names_area(name) or said.place:
        placed = replace(said | context, item=context.item, place=said.place or name)
        return None if in_area_column else placed
    if cells.is_total(name) and set(within) <= {"age"}:
        return _total_below(name, context)
    if (said.year or said.sex or said.measure) and not said.item:
        return said | replace(context, amount=Amount() if said.measure else context.amount)
    return None


def block_captions(grid: Grid, top: int, dialect: Dialect) -> dict[int, Heading]:
    """For tables stacked on one sheet: by the row where each one's headings start, what its caption says.

    What differs between the captions, other than a year, a sex, a place or a measure, is the item.
    """
    header = tuple(grid.rows[top])
    captions = {}
    for start in (at for at, row in enumerate(grid.rows) if at >= top and tuple(row) == header):
        above = [texts for row in grid.rows[max(start - 3, 0) : start] if (texts := texts_of([row]))]
        lone = [texts[0] for texts in above if len(texts) == 1 and not is_note(texts[0])]
        found = caption(lone[-1], dialect) if lone else Heading()
        if place := place_in([found.item]):
            found = replace(found, place=place, item=found.item.replace(place, "").strip())
        elif names_area(name := found.item or found.total):
            found = replace(found, place=name, item="")
        captions[start] = found
    names = {each.item or each.total for each in captions.values()}
    are_items = len(names) > 1 and all(names) and any(each.item for each in captions.values())
    return {
        at: replace(each, item=(each.item or each.total) if are_items else "")
        for at, each in captions.items()
        if len(captions) > 1
    }
