"""Repeats of a message, folded into one line with a count."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from mai.domain.problems import Message, Problem, Value

_MOST_NAMED = 8
# Up to this many that differ are each worth their own line.
_FEW = 3
_EACH_MATTERS = ("ask.", "areas.mergers", "doubts.odd_band_warning")


def some_of(values: Iterable[Value], most: int = _MOST_NAMED) -> tuple[Value, ...]:
    """The first few different values, and how many more there are."""
    distinct = list(dict.fromkeys(values))
    more = [Message("common.and_more", count=len(distinct) - most)] if distinct[most:] else []
    return (*distinct[:most], *more)


def _kind(value: Value) -> Hashable:
    """A message without its names and numbers."""
    if isinstance(value, Message):
        return value.key, tuple(_kind(each) for _, each in value.values)
    return None


def _places(problems: Sequence[Problem]) -> list[Value]:
    """What tells the repeats apart: their files, a name in them, their sheets or their rows."""
    blanks = zip(*([value for _, value in each.message.values] for each in problems), strict=False)
    names = next((list(each) for each in blanks if isinstance(each[0], str) and len(set(each)) > 1), [])
    files: list[Value] = [each.file for each in problems]
    sheets: list[Value] = [Message("common.place_sheet", sheet=each.sheet) for each in problems if each.sheet]
    rows: list[Value] = [Message("common.place_row", row=each.row) for each in problems if each.row]
    return next((each for each in (files, names, sheets, rows) if len(set(each)) > 1), [])


def _one_line(problems: Sequence[Problem]) -> Problem:
    first, count = problems[0], len(problems)
    if count == 1:
        return first
    if not (others := some_of(list(dict.fromkeys(_places(problems)))[1:])):
        return replace(first, message=Message("ask.repeated", cause=first.message, count=count))
    return replace(first, message=Message("ask.repeated_at", cause=first.message, count=count, others=others))


def folded(problems: Iterable[Problem]) -> list[Problem]:
    """In the order in which each kind first appears. Different errors all stay."""
    kinds: dict[Hashable, list[Problem]] = defaultdict(list)
    for problem in dict.fromkeys(problems):
        exact = problem.severity == "error" or problem.message.key.startswith(_EACH_MATTERS)
        kinds[problem.severity, problem.message if exact else _kind(problem.message)].append(problem)
    lines: list[Problem] = []
    for alike in kinds.values():
        same: dict[Message, list[Problem]] = defaultdict(list)
        for problem in alike:
            same[problem.message].append(problem)
        lines += [_one_line(alike)] if len(same) > _FEW else map(_one_line, same.values())
    return lines
