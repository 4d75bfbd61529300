"""What a sheet's name, its title and the captions within it say about its rows."""

import re
from collections.abc import Iterable
from dataclasses import replace

from mai.domain import items
from mai.domain.problems import InputError, Message
from mai.geo.gazetteer import prefecture_code, towns_named
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables.headings import Dialect, Heading, parse_heading, sexes_named

_IN_THOUSANDS = re.compile(r"(単位:? ?|\()[百千万]+[人名]|in thousands|\(thousands\)|'000", re.IGNORECASE)
_IN_PERCENT = re.compile(r"単位:? ?%|\(%\)|in percent", re.IGNORECASE)
_GENERIC_SHEET = re.compile(r"(sheet|シート|表|table|data|データ)? ?\(?\d*\)?", re.IGNORECASE)
_DATED = re.compile(r"\d ?[月/]|\d-\d\d-|作成|出力|現在")
_DECORATION = re.compile(
    r"^(第?\d+表|表 ?[\d-]+|table ?\d+|\(\d+\)|\d+\.)[.:]? ?|[【】<>《》\[\]■●○◆]", re.IGNORECASE
)
_PER = re.compile(
    r"人口? ?([\d,]*)([十百千万]*)人?(?:対|[当あ]たり)|([\d,]*)([十百千万]+)対|per ?(\d[\d,]*)()"
)
_MULTIPLES = {"十": 10, "百": 100, "千": 1000, "万": 10_000}


def texts_of(rows: Iterable[Row]) -> list[str]:
    return [text for row in rows for text in map(cells.text, row) if text]


def refuse_thousands(texts: Iterable[str]) -> None:
    if any(map(_IN_THOUSANDS.search, texts)):
        raise InputError(Message("table.in_thousands"))


def in_percent(grid: Grid, top: int) -> bool:
    return any(map(_IN_PERCENT.search, texts_of(grid.head[:top])))


def rate_unit(texts: Iterable[str]) -> float | None:
    """The first "per how many" that these texts state: 1,000 for ‰, 千対 or per 1,000."""
    for text in texts:
        for match in _PER.finditer(text.lower()):
            digits, *words = (part for part in match.groups() if part is not None)
            unit = float(digits.replace(",", "") or 1)
            for word in "".join(words):
                unit *= _MULTIPLES[word]
            if unit > 1:
                return unit
        if "‰" in text or "%" in text:
            return 1000.0 if "‰" in text else 100.0
    return None


def caption(text: str, dialect: Dialect) -> Heading:
    """【男性】, 表2 高血圧 or 令和3年度, read as a heading."""
    return parse_heading([_DECORATION.sub(" ", text).strip()], dialect, with_ages=False)


def place_named(text: str) -> str:
    """The text, if it is the name of a prefecture or municipality."""
    return text if not text.isdecimal() and (prefecture_code(text) or towns_named(text)) else ""


def sheet_context(grid: Grid, top: int, dialect: Dialect, alone: bool = True) -> Heading:
    """The year, sex, item or measure that all the sheet's rows share. One of several sheets is an item."""
    name = cells.text(grid.sheet)
    named = caption(name, dialect)
    is_item = items.is_known(named.item) or not (
        alone or place_named(name) or _GENERIC_SHEET.fullmatch(named.item)
    )
    titles = [text for text in texts_of(grid.head[:top]) if not _DATED.search(text)]
    sexes = sexes_named(" ".join(titles))
    known = (item for text in titles if items.is_known(item := caption(text, dialect).item))
    return replace(
        named,
        item=named.item if is_item else next(known, ""),
        year=named.year or cells.split_year(" ".join(titles))[0],
        sex=named.sex or (sexes.pop() if len(sexes) == 1 else None),
    )


def block_captions(grid: Grid, top: int, dialect: Dialect) -> dict[int, Heading]:
    """For tables stacked on one sheet: by the row where each one's headings start, what its caption says.

    What differs between the captions, other than a year, a sex or a place, is the item.
    """
    header = tuple(grid.rows[top])
    captions = {}
    for start in (at for at, row in enumerate(grid.rows) if at >= top and tuple(row) == header):
        above = [texts for row in grid.rows[max(start - 3, 0) : start] if (texts := texts_of([row]))]
        lone = [texts[0] for texts in above if len(texts) == 1 and not re.match(r"\(?(単位|注|※)", texts[0])]
        captions[start] = caption(lone[-1], dialect) if lone else Heading()
    names = {each.item for each in captions.values()}
    are_items = len(names) > 1 and all(name and not place_named(name) for name in names)
    return {
        at: each if are_items else replace(each, item="")
        for at, each in captions.items()
        if len(captions) > 1
    }
