"""What a column heading means, in a health-check table or in a table of deaths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, cast, get_args

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.geo.gazetteer import prefecture_code, towns_named
from mai.readers import cells, vocabulary
from mai.readers.tables import words
from mai.readers.tables.amounts import Amount, take_amount
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

# "dying" is a life table's probability of death. "value" is whatever its row, sheet or title says.
ValueRole = Literal["examinees", "cases", "rate", "dying", "value"]
# A "stub" holds labels of several kinds, one below another.
LabelRole = Literal["area_code", "area_name", "prefecture", "year", "sex", "age", "item", "measure", "stub"]
Role = Literal["ignore", LabelRole, ValueRole]
LABEL_ROLES: tuple[Role, ...] = get_args(LabelRole)
VALUE_ROLES: tuple[Role, ...] = get_args(ValueRole)
AREA_ROLES: tuple[Role, ...] = ("area_code", "area_name", "prefecture")
COUNT_ROLES: set[Role] = {"cases", "examinees"}

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|※.*|\*\d*$")
_PEOPLE = re.compile(
    r"[(\[【] ?(単位:? ?)?(人|名|件|persons?|people|n) ?[)\]】]|単位:? ?[人名件]", re.IGNORECASE
)
_FILLER = re.compile(r"[(\[【]歳[)\]】]|単位:?|\*\d*$|注\d\)")
_BAND = re.compile(
    r"(?<![\d.])\d{1,3} ?(?:歳? ?(?:[-~〜–]|以上) ?\d{1,3}(?![\d.]) ?歳?(?:未満|以下)?"
    r"|歳(?!階級)(?:以上|未満|以下|代|[-~〜])?|代|\+)"
)
_SEX = re.compile(
    r"男女合?計|(?:\d_)?(?:男[性子]?|女[性子]?)(?!性?生殖|性?乳房)|(?<![a-z])(?:(?:fe)?males?|(?:wo)?men)(?![a-z])",
    re.IGNORECASE,
)
_LIFE_TABLE_COLUMN = re.compile(r"qx[_.]?(\d{4})[_.]?([mf])", re.IGNORECASE)
_LEADING_CODE = re.compile(r"^\d{2,6}[ _:.]*(?=\D)")
# 該当者数(C), ③該当者数, 割合(C/B): how a form refers to its own columns.
_REFERENCE = re.compile(
    r"^\d(?= +$)|\([a-z]\)|(?<![a-z\d])[a-z\d] ?[/÷] ?[a-z\d](?: ?[×x*] ?100)?(?![a-z\d])", re.IGNORECASE
)
_LIMIT = re.compile(r"以[上下]|未満|[<>≧≦≥≤]|超|\d[-~〜]")


@dataclass(frozen=True)
class Heading:
    """What the text above or beside some numbers says about them."""

    measure: Role | None = None
    item: str = ""  # whatever was not recognised
    sex: Sex | None = None
    band: AgeBand | None = None
    year: int | None = None
    place: str = ""
    total: str = ""  # its word for a total
    counted: bool = False  # it says that these are numbers of people
    other: str = ""  # why they are no counts: a meaning of tables.other
    aside: bool = False  # some of `item` stood in brackets
    footnote: str = ""  # what stood after ※
    age_text: str = ""
    amount: Amount = field(default_factory=Amount)

    def __or__(self, other: "Heading") -> "Heading":
        """This, completed by a less specific heading."""
        merged = {name: value or getattr(other, name) for name, value in vars(self).items()}
        merged["amount"] = self.amount | other.amount
        return Heading(**merged)


def label_role(heading: cells.Cell) -> Role | None:
    return cast("Role | None", vocabulary.meaning("common.label", heading))


def other_figure(text: str, dialect: Dialect) -> str:
    """Why the numbers under this text are not the table's own counts or rates, if they are not."""
    if words.says(f"{dialect.words}.other.unused", text):
        return "unused"
    if dialect is HEALTH:
        uptake = all(dialect.measures[role].search(text) for role in ("examinees", "rate"))
        if uptake and not re.search("該当|所見|に占める|に対する", text):
            return "unused"
        named = any(each.search(text) for each in dialect.measures.values())
        if words.says("counts.unit.measured", text) and not (named or _LIMIT.search(text)):
            return "mean"
    text = take_amount(text)[1] if dialect is DEATHS else text
    return next((why for why, each in words.section("tables.other").items() if each.search(text)), "")


def sexes_named(text: str) -> set[Sex | None]:
    return set(map(cells.sex, _SEX.findall(text)))


def is_all_causes(cause: str) -> bool:
    return vocabulary.meaning("deaths.cause", cause) == "all"


def is_place(text: str) -> bool:
    """Whether this is the name of a prefecture or municipality, perhaps after its code."""
    name = _LEADING_CODE.sub("", text)
    return bool(name) and not name.isdecimal() and bool(prefecture_code(name) or towns_named(name))


def _take_band(text: str) -> tuple[AgeBand | None, str, str]:
    """The band, as it was written, and the rest."""
    if band := cells.age_band(text):
        return band, text, ""
    match = _BAND.search(text)
    if match and (band := cells.age_band(match[0])):
        return band, match[0], text.replace(match[0], " ")
    return None, "", text


def _tidy(text: str) -> str:
    text = " ".join(re.sub(r"[(\[【][ ,、の]*[)\]】]", "", text).split()).strip(" _-・/:.,、の")
    text = re.sub(r"^[(\[【] ?([^()\[\]【】]*?) ?[)\]】]$", r"\1", text)
    return re.sub("(?<=者)の数$", "", text)


def _parse(written: str, dialect: Dialect, with_ages: bool) -> Heading:
    if with_ages and (whole := cells.age_band(written)):
        return Heading(band=whole, age_text=written)
    if column := _LIFE_TABLE_COLUMN.fullmatch(written):
        return Heading("dying", sex=cells.sex(column[2]), year=int(column[1]))
    counted = bool(_PEOPLE.search(written)) or words.says("tables.count.people", written)
    amount, text = take_amount(_PEOPLE.sub(" ", written), with_period=dialect is DEATHS)
    text, _, footnote = text.partition("※")
    year, text = cells.split_year(words.pattern("tables.when.now").sub(" ", _FILLER.sub(" ", text)))
    band, age_text, text = _take_band(text) if with_ages else (None, "", text)
    measure: Role | None = None
    for role, said in dialect.measures.items():
        if said.search(text):
            measure, text = (
                measure if measure in ("rate", "dying") else cast("Role", role),
                said.sub(" ", text),
            )
    if measure:
        text = _REFERENCE.sub(" ", text)
    sex = cells.sex(match[0]) if (match := _SEX.search(text)) else None
    rest = _tidy(_SEX.sub(" ", text))
    found = Heading(measure, "", sex, band, year, counted=counted, age_text=age_text, amount=amount)
    found = replace(found, footnote=footnote.strip("0123456789 )"))
    if not rest or words.is_just("tables.count.people", rest) or words.is_just("tables.column.value", rest):
        return found
    if cells.is_total(rest) and not (take_amount(rest)[0].years or words.says("tables.signal.any", rest)):
        return replace(found, total=rest)
    if is_place(rest):
        return replace(found, place=rest)
    aside = any(_tidy(each) and _tidy(each) in rest for each in _BRACKETS.findall(text))
    is_label = label_role(rest) and not words.is_just("tables.area.compared", rest)
    return found if is_label else replace(found, item=rest, aside=aside)


def _parse_spaced(written: str, dialect: Dialect, with_ages: bool) -> Heading:
    """受 診 者 数 is one word, and so is a heading that was wrapped in its middle."""
    found = _parse(written, dialect, with_ages)
    if found.item and (joined := re.sub(r"(?<=[^ -~]) (?=[^ -~])", "", written)) != written:
        closer = _parse(joined, dialect, with_ages)
        if len(closer.item.replace(" ", "")) < len(found.item.replace(" ", "")):
            return closer
    return found


def parse_heading(path: Sequence[str], dialect: Dialect, with_ages: bool = True) -> Heading:
    """Read the cells above a column, top to bottom. What is not recognised is the item's name."""
    # Beside 40~44歳, 120-139 is a range of values.
    in_years = any("歳" in text for text in path)
    found, names = Heading(), []
    for text in path:
        part = _parse_spaced(text, dialect, with_ages and not found.band and ("歳" in text or not in_years))
        if found.measure in ("rate", "dying"):
            part = replace(part, measure=found.measure)
        elif part.counted and not part.amount.per and found.amount.per == 100:  # HbA1c(%) above 人数
            found = replace(found, amount=replace(found.amount, per=0))
        found = part | found
        names.append(part.item)
    if found.amount.per and found.measure in ("cases", None):
        found = replace(found, measure="rate")
    return replace(
        found,
        item=" ".join(dict.fromkeys(filter(None, names))),
        other=other_figure(" ".join(path), dialect),
    )
