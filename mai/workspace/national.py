"""The ministry's figures that an office's own table can be set against."""

import re

from mai.domain.counts import CountTable, Source
from mai.domain.problems import InputError, Message
from mai.domain.values import ValueTable, join_rules
from mai.workspace.store import Choice, Workspace

_RULE = re.compile(r"(\w+) (?:([<>]=?) ([\d.]+)|= (yes|daily))(?: \((male|female)\))?")


def _cutoff(item: str, source: Source) -> str | None:
    """The rules that counted the records, as a cut-off; None unless they are one limit on the item."""
    rules: dict[str, str] = {}
    for text in source.title.split(" | "):
        if not (match := _RULE.fullmatch(text)) or match[1] != item or (match[5] or "all") in rules:
            return None
        rules[match[5] or "all"] = {"yes": "はい", "daily": "毎日"}.get(match[4]) or match[2] + match[3]
    if set(rules) == {"male", "female"}:
        return join_rules(rules["male"], rules["female"])
    return rules["all"] if set(rules) == {"all"} else None


def national_counts(workspace: Workspace, own: CountTable, choice: Choice) -> CountTable | Message | None:
    """The loaded NDB table of the item nearest in year, by the same rule; or why not. None if none is loaded.

    A count table does not state its rule, so it gets the cut-off chosen for the item.
    """
    # Records count a question under one key, whichever form it was asked in.
    same = (own.item, f"{own.item}_2024") if own.source.kind == "records" else (own.item,)
    tables = [each for each in workspace.tables if isinstance(each, ValueTable) and each.item in same]
    if not tables or own.source.kind == "ndb":
        return None
    nearest = min(tables, key=lambda each: (abs((each.year or 0) - (own.year or 9999)), len(each.areas)))
    cutoff = _cutoff(own.item, own.source) if own.source.kind == "records" else ""
    if cutoff is None:
        return Message("profile.other_rule")
    cutoffs = ((own.item, cutoff),) if cutoff and nearest.item == own.item else choice.cutoffs
    cutoff_set = "unfavourable" if cutoff else choice.cutoff_set
    its = Choice(nearest.item, nearest.year, nearest.areas.level, cutoffs=cutoffs, cutoff_set=cutoff_set)
    try:
        return workspace.counts(its)
    except InputError:
        return Message("profile.other_rule")
