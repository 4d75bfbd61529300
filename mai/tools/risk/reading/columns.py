"""What each column of a 2×2 table is, and which of two labels means exposed or ill."""

from collections.abc import Sequence

from mai.domain.problems import Message
from mai.readers import cells, vocabulary
from mai.readers.inquiry import Inquiry
from mai.readers.layout import IGNORE
from mai.readers.tables.headings import label_role
from mai.readers.tables.plain_table import PlainTable

SIDES = {"exposure": ("exposed", "unexposed"), "outcome": ("ill", "well")}
FOUR = ("exposed-ill", "exposed-well", "unexposed-ill", "unexposed-well")
# A column of counts names its cell; what it leaves out, the rows' labels say. "all" is ill and well together.
COUNTS = (*FOUR, "exposed-all", "unexposed-all", "ill", "well", "all", "exposed", "unexposed", "count")
ROLES = {role: Message(f"risk.role_{role}") for role in ("stratum", *SIDES, *COUNTS)}


def is_total(label: str) -> bool:
    return bool(vocabulary.meaning("plain.total", label))


def known_labels(table: PlainTable, at: int, written: Sequence[str]) -> list[str]:
    """A column's labels, other than totals and codes for no value."""
    missing = table.missing(at)
    return [
        label for label in dict.fromkeys(written) if label and not is_total(label) and label not in missing
    ]


def _count_role(heading: str) -> str | None:
    if (letter := vocabulary.fold(heading)) in ("a", "b", "c", "d"):
        return FOUR["abcd".index(letter)]
    if vocabulary.mention("plain.share", heading):
        return IGNORE
    if kind := vocabulary.meaning("risk.outcome", heading) or vocabulary.meaning("risk.exposure", heading):
        return kind
    if (kind := vocabulary.meaning("risk.column", heading)) in ("all", "count"):
        return kind
    said = vocabulary.understand(heading, "risk.exposure", "risk.outcome")
    group, state = (said.meanings.get(f"risk.{side}") for side in SIDES)
    state = state or {"yes": "ill", "no": "well"}.get(vocabulary.meaning("risk.answer", said.rest) or "")
    if group and not state and vocabulary.meaning("risk.column", said.rest) == "all":
        return f"{group}-all"
    if group and state and not vocabulary.mention("risk.negation", said.rest.removeprefix("no")):
        return f"{group}-{state}"
    return IGNORE if vocabulary.mention("risk.derived", heading) else None


def positive(side: str, labels: Sequence[str]) -> str | None:
    """Of one or two labels, the one that plainly means exposed (or ill); "" if the only one does not."""
    yes, no = SIDES[side]
    means = {
        label: vocabulary.meaning(f"risk.{side}", label)
        or {"yes": yes, "no": no}.get(vocabulary.meaning("risk.answer", label) or "")
        for label in labels
    }
    if None not in means.values() and len(set(means.values())) == len(labels):
        return next((label for label, its in means.items() if its == yes), "")
    negated = [label for label in labels if vocabulary.mention("risk.negation", label)]
    if side == "exposure" and len(negated) == len(labels) - 1 == 1:  # 不健康 would mislead an outcome
        return next(label for label in labels if label not in negated)
    return None


def _label_role(heading: str, labels: Sequence[str]) -> str | None:
    if (kind := vocabulary.meaning("risk.column", heading)) in ("stratum", "factors"):
        return "stratum"
    if len(labels) == 2:
        for side in SIDES:
            if all(vocabulary.meaning(f"risk.{side}", label) for label in labels):
                return side
        if kind in SIDES:
            return kind
    return None


def _is_counts(values: Sequence[str]) -> bool:
    marks = [cells.number(value) for value in values if value]
    return sum(isinstance(mark, float) or mark is cells.Mark.DASH for mark in marks) > len(marks) / 2


def guess_roles(table: PlainTable) -> tuple[list[str], set[int]]:
    """Each column's role, and which of them no heading or label states."""
    values = [table.texts(at) for at in range(len(table.headings))]
    labels = [known_labels(table, at, its) for at, its in enumerate(values)]
    as_counts = [_count_role(heading) for heading in table.headings]
    roles: list[str | None] = []
    for heading, its, distinct, as_count in zip(table.headings, values, labels, as_counts, strict=True):
        is_coded = set(distinct) in ({"0", "1"}, {"1", "2"}) and (len(its) > 2 or not roles)
        as_label = _label_role(heading, distinct)
        says_label = as_label == "stratum" or (as_label and is_coded and SIDES[as_label][1] not in as_counts)
        is_label = not _is_counts(its) or label_role(heading) or says_label
        if all(not each or is_total(each) for each in its) or (
            vocabulary.mention("plain.personal", heading) and not label_role(heading)
        ):
            roles.append(IGNORE)
        elif is_label:
            roles.append(IGNORE if vocabulary.mention("plain.share", heading) else as_label)
        else:
            roles.append(as_count or (None if is_coded else ""))
    guessed = _complete(roles, table.headings, labels)
    return [role or IGNORE for role in roles], guessed


def _complete(roles: list[str | None], headings: Sequence[str], labels: Sequence[Sequence[str]]) -> set[int]:
    """Give what is still needed to columns of labels (None) or of numbers ("") that have no role."""
    guessed = set()

    def has(side: str) -> bool:
        return any(part in (side, *SIDES[side]) for role in roles for part in (role or "").split("-"))

    numbers = [at for at, role in enumerate(roles) if role == ""]
    pair = [at for at in numbers if vocabulary.meaning("risk.answer", headings[at])] or numbers
    if len(pair) == 2 and not set(roles) & {*FOUR, "ill", "well", "exposed", "unexposed"}:
        side = "exposure" if has("outcome") else "outcome"
        first = positive(side, [headings[at] for at in pair])
        guessed |= set(pair) if first is None or not (has("outcome") or has("exposure")) else set()
        for at in pair:
            roles[at] = SIDES[side][headings[at] != (first or headings[pair[0]])]
    elif len(pair) == 1 and "count" not in roles:
        lacking = [
            no if yes in roles else yes for yes, no in SIDES.values() if (yes in roles) != (no in roles)
        ]
        if lacking and (lacking[0] in SIDES["exposure"] or "all" not in roles or "ill" not in roles):
            roles[pair[0]], guessed = lacking[0], set(pair)
    for side in SIDES:
        spare = [at for at, role in enumerate(roles) if role is None and len(labels[at]) == 2]
        spare = [at for at in spare if not label_role(headings[at])] or spare
        if spare and not has(side):
            roles[spare[-1]] = side
            guessed |= set(spare[-1:]) if spare[1:] and not set(roles) & set(COUNTS) else set()
    if "exposure" in roles and "outcome" in roles and "all" in roles:
        roles[roles.index("all")] = "count"
    if set(roles) & set(COUNTS):
        roles[:] = ["stratum" if role is None else role for role in roles]
    if "stratum" not in roles and roles[0] == "" and set(roles) & set(FOUR):
        roles[0] = "stratum"
    return guessed


def ask_positive(side: str, heading: str, labels: Sequence[str], inquiry: Inquiry) -> str:
    """As `positive`, but asking where the labels do not say."""
    if (found := positive(side, labels)) is not None:
        return found
    choices = dict(zip(("first", "second"), sorted(labels), strict=False))
    question = Message(f"risk.which_{side}", column=heading)
    return choices[inquiry.ask(SIDES[side][0], question, choices, about=" ".join(choices.values()))]
