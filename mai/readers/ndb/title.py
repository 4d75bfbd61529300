"""What an NDB workbook's title says: its item and year, or that it is another kind of table."""

import re
from dataclasses import replace

from mai.domain import items
from mai.domain.problems import Message
from mai.domain.questionnaire import question_key
from mai.domain.values import Table, ValueTable
from mai.readers import cells
from mai.readers.formats.grid import Grid

HEADER_ROWS = 8
# The item may have a colon of its own, as in シェイエ分類:H.
_TITLE = re.compile(r"特定健診\s*(.*?)\s*:\s*([^:()]{1,10}?年度)")
_QUESTION = re.compile(r"質問項目\s*([\d-]+)\s*\)?(.*)")
_NOT_COUNTS = {"平均値": "ndb.means", "CGA": "ndb.cga"}
# The open data's other parts, which come from claims.
_CLAIMS = {
    "drugs": "薬効分類|医薬品コード|内服薬?|外用薬|注射薬|処方薬|調剤",
    "dental": "歯科|う蝕|歯周病|喪失歯",
    "claims": "診療年月|診療行為|算定回数|特定保険医療材料",
}
_CLAIMS_HEADING = re.compile(
    "薬効分類|医薬品コード|診療行為|傷病(名|グループ|コード)|(分類|特定器材)コード|総計"
)
_OFFICE_HEADING = re.compile("受診者|対象者|該当者|被保険者|人口|死亡|生年月日|^年齢|examinees")


def find_title(grid: Grid) -> tuple[int, str] | None:
    """Its row, from 0, and its text."""
    for at, row in enumerate(grid.head[:HEADER_ROWS]):
        title = next(filter(None, map(cells.text, row)), "")
        if _TITLE.match(title):
            return at, title
    return None


def without_notes(title: str) -> str:
    match = _TITLE.match(title)
    end = match.end() if match else 0
    return (title[:end] + title[end:].partition("※")[0]).strip()


def why_no_counts(title: str) -> Message | None:
    return next((Message(key) for word, key in _NOT_COUNTS.items() if word in without_notes(title)), None)


def other_statistics(grid: Grid) -> Message | None:
    """For a workbook on drugs, dental care or other claims, a message that says so."""
    rows = [[text for cell in row if (text := cells.fold(cell))] for row in grid.head[:HEADER_ROWS]]
    titles = [row[0] for row in rows[:3] if len(row) == 1]
    headings = [text for row in rows if len(row) > 1 for text in row]
    is_claims = any(map(_CLAIMS_HEADING.match, headings)) or any("集計結果が" in title for title in titles)
    if not is_claims or any(map(_OFFICE_HEADING.search, headings)) or find_title(grid):
        return None
    text = " ".join((*titles, grid.sheet, *(each for each in headings if _CLAIMS_HEADING.match(each))))
    subject = next((subject for subject, words in _CLAIMS.items() if re.search(words, text)), None)
    return Message("ndb.other_statistics", subject=Message(f"ndb.of_{subject}")) if subject else None


def item_and_year(title: str, answers: int) -> tuple[str, int | None] | None:
    match = _TITLE.match(title)
    if not match:
        return None
    subject, year = match[1], cells.year(match[2].replace(" ", ""))
    if question := _QUESTION.search(subject):
        return question_key(question[1], question[2], answers, year), year
    return items.item_key(re.sub(r"^\((.*)\)$", r"\1", subject)), year


def identified(table: Table) -> Table:
    """A table from a format-1 saved file, under the item and year that its title gives today."""
    if not isinstance(table, ValueTable):
        return table
    found = item_and_year(table.source.title, len(table.labels["male"]))
    return replace(table, item=found[0], year=found[1]) if found else table
