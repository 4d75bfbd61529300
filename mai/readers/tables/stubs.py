"""A column with labels of several kinds, as in vital statistics: an area, then its sexes or its ages."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from mai.readers import cells
from mai.readers.tables import captions
from mai.readers.tables.headings import Role, parse_heading
from mai.readers.tables.words import Dialect

ByRole = dict[Role, str]
TOTAL = "総数"
_SEX_LABELS = {"male": "男", "female": "女", "all": "男女計"}


def _labels_in(text: str, dialect: Dialect) -> ByRole:
    """What one label says, by kind. Words that are not recognised are under "ignore"."""
    text = text.strip("【】[]")
    if not text or (text.isdecimal() and not cells.year(text)):
        return {"age": text} if cells.age_band(text) else {}
    if cells.age_band(text):
        return {"age": text}
    if captions.names_area(text):
        return {"area_name": text}
    said = parse_heading([text], dialect)
    if said.measure or said.other == "unused":
        return {"measure": text}
    if said.item:
        return {"item" if dialect.subjects.search(text) else "ignore": text}
    found: ByRole = {
        "area_name": said.place,
        "year": str(said.year or ""),
        "sex": _SEX_LABELS.get(said.sex or "", ""),
        "age": text if said.total and said.band else said.age_text,
    }
    return {role: label for role, label in found.items() if label}


def kinds_in(values: Collection[str], dialect: Dialect) -> Counter[Role]:
    return Counter(role for value in values for role in _labels_in(value, dialect))


def _nesting(rows: Sequence[ByRole]) -> list[Role]:
    """Outermost first: what changes least often."""
    changes: Counter[Role] = Counter()
    latest: ByRole = {}
    for labels in rows:
        changes.update(role for role, label in labels.items() if latest.get(role) != label)
        latest |= labels
    return sorted(changes, key=changes.__getitem__)


def unfold(texts: Sequence[str], dialect: Dialect) -> list[ByRole]:
    """Each row's full labels. A kind that a row stands above is a total there."""
    read = cache(lambda text: {} if captions.is_note(text) else _labels_in(text, dialect))
    kinds = Counter(role for text in set(texts) for role in read(text))
    unknown: Role = "item" if kinds["item"] else "area_name"
    own = [
        {unknown if role == "ignore" else role: label for role, label in read(text).items()} for text in texts
    ]
    order = _nesting(own)
    following: list[ByRole] = [{}] * (len(own) + 1)
    for at in reversed(range(len(own))):
        following[at] = own[at] or following[at + 1]

    current: ByRole = dict.fromkeys(order, TOTAL)
    seen: dict[Role, set[str]] = {role: set() for role in order}
    unfolded = []
    for at, labels in enumerate(own):
        if not labels and order and cells.is_total(texts[at]):
            # A total is of the kind that follows it; if that kind starts over, of the kind above.
            role = next((role for role in order if role in following[at]), order[-1])
            again = following[at].get(role) in seen[role]
            if cells.sex(texts[at]) != "all":  # 不詳 or 再掲 closes the list that it stands in
                role = next((role for role in reversed(order) if seen[role]), role)
            elif again and order.index(role):
                role = order[order.index(role) - 1]
            labels = {role: texts[at]}
        for depth, role in enumerate(order):
            if role in labels:
                if labels[role] != current[role] or len(labels) == 1:
                    for inner in order[depth + 1 :]:
                        current[inner], seen[inner] = TOTAL, set()
                current[role] = labels[role]
                seen[role].add(labels[role])
        unfolded.append(dict(current))
    return unfolded
