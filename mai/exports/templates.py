"""Blank forms to fill in, most with a few invented rows that the readers accept."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mai.demo import checkups
from mai.domain.counts import CountTable
from mai.geo import gazetteer
from mai.present.names import item_name
from mai.present.tables import Column, Sheet
from mai.text import Translator

_EXAMPLE_AREAS = 8


def template(rows: Sequence[Sequence[object]], keys: Sequence[str], t: Translator) -> Sheet:
    """English headings are the column keys themselves."""
    frame = pd.DataFrame(rows, columns=list(keys))
    columns = []
    for key in keys:
        heading = t(f"template.{key}") if t.language == "ja" else key
        if pd.api.types.is_numeric_dtype(frame[key]):
            columns.append(Column(key, heading, "count" if (frame[key] % 1 == 0).all() else "number"))
        else:
            columns.append(Column(key, heading, "code"))
    return Sheet(t("template.sheet"), frame, columns, invented=True)


def long_rows(table: CountTable, t: Translator) -> list[tuple[object, ...]]:
    """Code, name, sex, age band, item, examinees and cases, for the table's largest areas."""
    japanese = t.language == "ja"
    return [
        (
            table.areas.codes[area],
            table.areas.names[area],
            t(f"common.{sex}") if japanese else sex,
            t(band.label) if japanese else str(band),
            item_name(table.item, t) if japanese else table.item,
            table.examinees[area, layer, at],
            table.cases[area, layer, at],
        )
        for area in sorted(table.examinees.sum(axis=(1, 2)).argsort()[-_EXAMPLE_AREAS:])
        for layer, sex in enumerate(table.sexes)
        for at, band in enumerate(table.bands)
    ]


def count_template(t: Translator) -> Sheet:
    table = checkups.survey().tables[0]
    rows = [(str(table.year), *row) for row in long_rows(table, t)]
    return template(
        rows, ("year", "area_code", "area_name", "sex", "age_band", "item", "examinees", "cases"), t
    )


def record_template(t: Translator) -> Sheet:
    people = {
        "area_code": ("33214", "33214", "33203"),
        "sex": ("1", "2", "2"),
        "age": (52, 67, 44),
        "year": ("2022",) * 3,
        "ast": (38, 22, 19),
        "alt": (45, 18, 14),
        "ggt": (88, 24, 17),
        "sbp": (142, 128, 112),
        "dbp": (92, 76, 68),
        "total_cholesterol": (231, 226, 188),
        "ldl": (148, 136, 104),
        "hdl": (44, 68, 72),
        "tg": (196, 98, 64),
        "glucose": (112, 96, 88),
        "hba1c": (6.1, 5.7, 5.2),
        "hemoglobin": (15.2, 13.1, 11.6),
        "creatinine": (0.92, 0.68, 0.61),
        "egfr": (68, 65, 83),
        "bmi": (26.4, 22.1, 20.3),
        "waist": (91.5, 82, 73),
    }
    return template(list(zip(*people.values(), strict=True)), list(people), t)


def grouping_template(t: Translator, prefecture: str) -> Sheet:
    """The prefecture's municipalities, or the nation's, with a blank for each one's district."""
    places = gazetteer.places()
    rows = [
        (places[town.parent].name, town.code, town.name, "")
        for town in gazetteer.municipalities()
        if prefecture in ("", town.parent)
    ]
    return replace(template(rows, ("prefecture", "area_code", "area_name", "group"), t), invented=False)
