"""One true table, written in many layouts, units and codings, comes back as itself or as a question."""

import itertools
import math
import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mai.readers.layout import UnansweredError
from tests.files import as_csv, as_xlsx, counts_of, read, said
from tests.readers.tables.reading import asked, deaths_from, percent

TOWNS = {"01100": ("札幌市", "011002"), "20201": ("長野市", "202011"), "33202": ("倉敷市", "332020")}
STARTS = range(40, 75, 5)
SEXES = ("male", "female")
# How a dimension is written: its heading, and the label of each value. Codes go only down a column.
AREAS = [
    ("市町村名", lambda code: TOWNS[code][0]),
    ("地域", lambda code: f"{code} {TOWNS[code][0]}"),
    ("市区町村コード", int),
    ("団体コード", lambda code: TOWNS[code][1]),
]
AGES = [
    ("年齢階級", lambda age: f"{age}～{age + 4}歳"),
    ("age", lambda age: f"{age}-{age + 4}"),
    ("年齢", lambda age: f"{age}歳以上{age + 5}歳未満"),
    ("年齢", int),
    ("年齢区分", lambda age: age // 5 - 7),
    ("年齢階級コード", lambda age: age // 5 + 1),
]
SEX_CODES = [
    ("性別", {"male": "男", "female": "女"}.get),
    ("sex", str),
    ("性", {"male": "男性", "female": "女性"}.get),
    ("性別", {"male": 1, "female": 2}.get),
    ("性別(1:女 2:男)", {"male": 2, "female": 1}.get),
    ("性別", {"male": 1, "female": 0}.get),
]
WORDED = {"area": 2, "age": 3, "sex": 3}  # how many of each are words, and so can head a column


# How a measure is written: its heading, and its cell from (denominator, numerator).
EXAMINEES = [(name, lambda n, d: n) for name in ("受診者数", "受診者数(人)", "examinees", "測定者数")]
CASES = [
    *(
        (name, lambda n, d: d)
        for name in ("該当者数", "有所見者数（今回）", "cases", "高血圧", "高血圧 該当者")
    ),
    ("該当者数", lambda n, d: f"{d:,}人"),
    ("該当率(%)", percent),
    ("有所見率", percent),
    ("高血圧", percent),
    ("高血圧", lambda n, d: round(percent(n, d))),
    ("高血圧", lambda n, d: f"{percent(n, d)}%"),
    ("該当割合", lambda n, d: round(d / n, 5)),
    ("該当率(千対)", lambda n, d: round(1000 * d / n, 2)),
]
DECOYS = [
    ("該当者数(前年度)", lambda n, d: d + 7),
    ("対象者数", lambda n, d: 3 * n),
    ("受診率(%)", lambda n, d: 33.3),
    ("非該当者数", lambda n, d: n - d),
    ("平均値", lambda n, d: 121),
]
POPULATION = [
    ("人口", lambda n, d: n),
    ("population", lambda n, d: f"{n:,}"),
    ("人口(千人)", lambda n, d: n / 1000),
    ("日本人人口【万人】", lambda n, d: n / 10_000),
]
DEATHS = [
    *((name, lambda n, d: d) for name in ("死亡数", "死亡者数（人）", "deaths", "死亡数(5年平均)")),
    ("死亡数(5年計)", lambda n, d: 5 * d),
    ("3年間の死亡数", lambda n, d: 3 * d),
    ("死亡率(人口10万対)", lambda n, d: 1e5 * d / n),
    ("死亡率‰", lambda n, d: 1000 * d / n),
    ("死亡率", lambda n, d: 1000 * d / n),
    ("死亡率(nqx)", lambda n, d: round(1 - math.exp(-5 * d / n), 10)),
]


def true_table(seed, deaths):
    chance = random.Random(seed)
    table = {}
    for code, sex, age in itertools.product(TOWNS, SEXES, STARTS):
        people = chance.randrange(20, 90) * 1000 if deaths else chance.randrange(200, 3000)
        share = 1e-5 * math.exp((age + 2.5) / 10) if deaths else (age - 25) / 200
        table[code, sex, age] = (people, round(people * share * chance.uniform(0.8, 1.2)))
    return table


def sheet(table, values, writers, down, across, merged):
    """`values` and `writers` are by dimension; those not `down` or `across` have a single value."""

    def cell(chosen):
        at = {name: each[0] for name, each in values.items()} | chosen
        areas = TOWNS if at["area"] == "total" else [at["area"]]
        counts = [table[code, at["sex"], at["age"]] for code in areas]
        return at["measure"][1](*map(sum, zip(*counts, strict=True)))

    def label(name, value):
        return "合計" if value == "total" else writers[name][1](value)

    def labels(names, keys):
        rows = [[label(name, value) for name, value in zip(names, key, strict=True)] for key in keys]
        return [
            [
                "" if merged and n and at < len(row) - 1 and row[: at + 1] == rows[n - 1][: at + 1] else text
                for at, text in enumerate(row)
            ]
            for n, row in enumerate(rows)
        ]

    rows, columns = (list(itertools.product(*(values[name] for name in names))) for names in (down, across))
    levels = list(zip(*labels(across, columns), strict=True)) or [["値"]]
    header = [[*[""] * len(down), *level] for level in levels]
    header[-1][: len(down)] = [writers[name][0] for name in down]
    body = [
        [*written, *(cell(dict(zip([*down, *across], [*row, *column], strict=True))) for column in columns)]
        for row, written in zip(rows, labels(down, rows), strict=True)
    ]
    return [*header, *body]


@st.composite
def written(draw, deaths):
    """The true table, and the bytes of a file that holds it."""
    table = true_table(draw(st.integers(0, 1000)), deaths)
    kinds = (POPULATION, DEATHS) if deaths else (EXAMINEES, CASES)
    measures = [draw(st.sampled_from(each)) for each in kinds]
    order = draw(st.permutations(["area", "sex", "age", "measure"]))
    split = draw(st.sampled_from([None, None, "sex", "area", "measure"]))
    order = [name for name in order if name != split]
    cut = draw(st.integers(1, len(order)))
    down, across = order[:cut], order[cut:]
    if not deaths and split != "measure":
        measures += draw(st.lists(st.sampled_from(DECOYS), max_size=2, unique=True))
    writers = {"measure": ("区分", lambda measure: measure[0])}
    for name, ways in (("area", AREAS), ("age", AGES), ("sex", SEX_CODES)):
        writers[name] = draw(st.sampled_from(ways if name in down else ways[: WORDED[name]]))
    areas = [*TOWNS, *draw(st.sampled_from([[], ["total"]]))]
    values = {"area": areas, "sex": SEXES, "age": STARTS, "measure": draw(st.permutations(measures))}
    title = draw(st.sampled_from([[], [["市町村別の集計結果"], []]]))
    merged = draw(st.booleans())
    if split:
        names = ("合計" if each == "total" else writers[split][1](each) for each in values[split])
        parts = (
            sheet(table, values | {split: [each]}, writers, down, across, merged) for each in values[split]
        )
        return table, as_xlsx({name: [*title, *rows] for name, rows in zip(names, parts, strict=True)})
    rows = [*title, *sheet(table, values, writers, down, across, merged)]
    return table, draw(st.sampled_from([as_csv, as_xlsx]))(rows)


def by_slot(loaded):
    assert len(loaded.tables) == 1
    return {(code, sex, band): counts for (_, _, code, sex, band), counts in counts_of(loaded).items()}


def keyed(table):
    return {(code, sex, f"{age}-{age + 4}"): counts for (code, sex, age), counts in table.items()}


@settings(max_examples=80, phases=[Phase.generate])
@given(written(deaths=False))
def test_check_ups_come_back_or_are_asked_about(case):
    table, data = case
    loaded = read(data)
    if not asked(loaded):
        assert not loaded.failed, said(loaded)
        assert by_slot(loaded) == keyed(table)


def test_measures_named_once_for_each_block_are_not_taken_for_people():
    table = true_table(0, deaths=False)
    values = {
        "area": list(TOWNS),
        "sex": SEXES,
        "age": STARTS,
        "measure": [EXAMINEES[0], CASES[0], DECOYS[4]],
    }
    writers = {
        "measure": ("区分", lambda each: each[0]),
        "area": AREAS[3],
        "age": AGES[3],
        "sex": SEX_CODES[1],
    }
    rows = sheet(table, values, writers, ["measure", "sex", "area", "age"], [], merged=True)
    assert by_slot(read(rows)) == keyed(table)
    assert by_slot(read([[row[0] or "〃", *row[1:]] for row in rows])) == keyed(table)


@settings(max_examples=80, phases=[Phase.generate])
@given(written(deaths=True))
def test_deaths_come_back_or_are_asked_about(case):
    table, data = case
    try:
        loaded, questions = deaths_from(data)
    except UnansweredError:
        return
    if not questions:
        rates = {slot: d / n for slot, (n, d) in by_slot(loaded).items()}
        assert rates == pytest.approx({slot: d / n for slot, (n, d) in keyed(table).items()})
