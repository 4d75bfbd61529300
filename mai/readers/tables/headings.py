"""What a column heading means, in a health-check table or in a table of deaths."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.readers import cells

# "value" holds examinees or cases, as the row's "measure" column or the sheet's name says.
ValueRole = Literal["examinees", "cases", "rate", "value"]
LabelRole = Literal["area_code", "area_name", "prefecture", "year", "sex", "age", "item", "measure"]
Role = Literal["ignore", LabelRole, ValueRole]
LABEL_ROLES: tuple[Role, ...] = get_args(LabelRole)
VALUE_ROLES: tuple[Role, ...] = get_args(ValueRole)

_AREA = (
    "市[区町]{1,2}村|自治体|(全国)?(地方公共)?団体|地域|地区|区域|圏域|二次医療圏|医療圏|保健所|保険者|学区|校区|"
    "area|municipality|municipal|city|town|district|region|medicalarea|sma|lg|jis"
)
_LABELS: dict[Role, str] = {
    "area_code": f"({_AREA})?(コード|cd|code)|({_AREA})(番号|id|no)",
    "area_name": f"({_AREA})(名称?|name)?|名称|name",
    "prefecture": "(都道府県|県|prefecture|pref)(名|番号|コード|code|name)?",
    "year": "(健診|受診|実施|対象|調査)?(年度|年次?)|(fiscal)?year|fy",
    "sex": "性別?|男女別?|sex|gender",
    "age": "年齢(階級|階層|区分|層|群)?|年代|ages?(band|group|class|range)?|startage",
    "item": "(検査|健診)?項目名?|指標名?|疾患名?|所見|死因名?|item|indicator|disease|cause(ofdeath)?",
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|※.*|\*\d*$")
_UNITS = re.compile(
    r"[(\[](単位:?)?(人|名|件|%|歳|persons?|people|n)[)\]]"
    r"|\(?(人口)?[\d,]*[十百千万]+対\)?|‰|per ?[\d, ]+|※.*"
)
_BAND = re.compile(
    r"(?<![\d.])\d{1,3} ?(?:歳? ?(?:[-~〜–]|以上) ?\d{1,3} ?歳?(?:未満|以下)?"
    r"|歳(?:以上|未満|以下|代|[-~〜])?|代|\+)"
)
_SEX = re.compile(
    r"男女合?計|男[性子]?|女[性子]?|(?<![a-z])(?:(?:fe)?males?|(?:wo)?men)(?![a-z])", re.IGNORECASE
)
# Columns that look like counts of cases or examinees, but are not.
_NEITHER = re.compile(
    r"非該当|正常|異常なし|所見なし|[未非]受診|対象者|受診率|実施率|被保険者|備考|順位|調整|標準|"
    r"non.?case|normal|eligible|note|remark|rank|adjusted|^no\.?$|^id$|番号|^unnamed",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Dialect:
    """A kind of table. In one of deaths, "examinees" are the population and "cases" the deaths."""

    name: Literal["health", "deaths"]
    measures: Mapping[Role, re.Pattern[str]]


def _words(japanese: str, english: str) -> re.Pattern[str]:
    return re.compile(rf"{japanese}|(?<![a-z\d])(?:{english})(?![a-z\d])", re.IGNORECASE)


HEALTH = Dialect(
    "health",
    {
        "rate": _words(
            "(該当|有所見|有病)者?の?(率|割合)|割合|比率|^率$|^%$",
            r"prevalence|rate|percent(age)?|pct|proportion",
        ),
        "examinees": _words(
            "(健診)?(受診|受検|検査|測定|回答)(者数?|人数|人員|数)|分母",
            r"examinees?|examined|screened|tested|participants|denominator|n",
        ),
        "cases": _words(
            "(該当|有所見|有病|異常|陽性|患)(者数?|人数|数)|該当|有所見|分子",
            "cases?|positives?|numerator|patients",
        ),
    },
)
DEATHS = Dialect(
    "deaths",
    {
        "rate": _words("死亡率", "((death|mortality)[ _])?rate|mx"),
        "cases": _words("死亡者?数", "deaths?"),
        "examinees": _words("(日本人|総)?人口|人年", "population|pops?|exposure|person[ _-]?years"),
    },
)


@dataclass(frozen=True)
class Heading:
    """What the heading of a column of numbers says about them."""

    measure: Role | None = None
    item: str = ""
    sex: Sex | None = None
    band: AgeBand | None = None
    year: int | None = None
    is_total: bool = False


def bare(heading: cells.Cell) -> str:
    """A heading without case, spacing, brackets or footnote marks."""
    return re.sub(r"[\s_.\-・]", "", _BRACKETS.sub("", cells.fold(heading)))


def label_role(heading: cells.Cell) -> Role | None:
    name = bare(heading)
    return next((role for role, words in _LABELS.items() if re.fullmatch(words, name)), None)


def is_neither(heading: str) -> bool:
    uptake = HEALTH.measures["examinees"].search(heading) and HEALTH.measures["rate"].search(heading)
    return bool(
        _NEITHER.search(heading) or (uptake and not re.search("該当|所見|に占める|に対する", heading))
    )


def sexes_named(text: str) -> set[Sex | None]:
    return set(map(cells.sex, _SEX.findall(text)))


def is_all_causes(cause: str) -> bool:
    return bool(re.fullmatch("総数|全死因|総死亡|全死亡|合計|計|total|all|allcauses?", bare(cause)))


def _take_band(text: str) -> tuple[AgeBand | None, str]:
    if band := cells.age_band(text):
        return band, ""
    match = _BAND.search(text)
    if match and (band := cells.age_band(match[0])):
        return band, text.replace(match[0], " ")
    return None, text


def parse_heading(path: Sequence[str], dialect: Dialect, with_ages: bool = True) -> Heading:
    """Read the cells above a column, top to bottom. What is not recognised is the item's name."""
    measure = sex = band = year = None
    is_total, rest = False, []
    for written in path:
        found_year, text = cells.split_year(_UNITS.sub(" ", written))
        year = found_year or year
        if with_ages and not band:
            band, text = _take_band(text)
        for role, words in dialect.measures.items():
            if words.search(text):
                measure, text = measure if measure == "rate" else role, words.sub(" ", text)
        if match := _SEX.search(text):
            sex, text = cells.sex(match[0]), _SEX.sub(" ", text)
        text = " ".join(re.sub(r"\(\s*\)", "", text).split()).strip(" _-・/:.の")
        if dialect is DEATHS and is_all_causes(text) and text != "総数":  # 総数 may be both sexes
            rest.append(text)
        elif cells.is_total(text.strip("()")):
            is_total = True
        elif text and text not in ("人", "人数", "%", "数") and text not in rest and not label_role(text):
            rest.append(text[1:-1] if re.fullmatch(r"\([^()]*\)", text) else text)
    if measure in ("cases", None) and any(re.search(r"(?<![\d ])%|^%|[^\d] %", text) for text in path):
        measure = "rate"
    return Heading(measure, " ".join(rest), sex, band, year, is_total)
