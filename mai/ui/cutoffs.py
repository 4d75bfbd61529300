"""Choosing which value bands count as a case."""

import streamlit as st

from mai.domain.counts import Sex
from mai.domain.items import describe
from mai.domain.problems import Message
from mai.domain.values import (
    NO_CUTOFF,
    CutoffSet,
    ValueTable,
    case_bands,
    cutoff_note,
    default_cutoff,
    join_rules,
    limits,
    rule_for,
)
from mai.present.names import answer_name, cutoff_name
from mai.ui.state import CONTROL
from mai.ui.text import PageText
from mai.ui.widgets import choose, choose_several


def _cases(table: ValueTable, cutoff: str) -> list[list[bool] | None]:
    return [case_bands(table.labels[sex], rule_for(cutoff, sex)) for sex in table.sexes]


def _rule(table: ValueTable, sex: Sex, current: str, label: str, key: str, t: PageText) -> str:
    labels = table.labels[sex]
    chosen = case_bands(labels, rule_for(current, sex))
    if options := limits(labels):
        default = next((option for option in options if case_bands(labels, option) == chosen), NO_CUTOFF)
        return choose(
            label,
            options if chosen else (NO_CUTOFF, *options),
            lambda option: t("controls.pick") if option == NO_CUTOFF else cutoff_name(option, t, table.item),
            key,
            default,
        )
    ticked = [answer for answer, is_case in zip(labels, chosen or (), strict=False) if is_case]
    answers = choose_several(
        label, labels, key, ticked, t, format_func=lambda answer: answer_name(answer, t, table.item)
    )
    return "|".join(answer for answer in labels if answer in answers) or NO_CUTOFF


def _heading(table: ValueTable) -> Message:
    if not limits(table.labels["male"]):
        return Message("names.cutoff_answers")
    own_unit = table.unit and not describe(table.item).unit  # a known unit stands in each option
    return Message("names.cutoff_unit", unit=table.unit) if own_unit else Message("names.cutoff")


def cutoff_control(table: ValueTable, current: str, t: PageText, cutoff_set: CutoffSet = "usual") -> str:
    """The user's own cut-off, or "" while it is the set's, so that it follows a change of set."""
    default = default_cutoff(table, cutoff_set) or ""
    current = current if all(_cases(table, current)) else default
    heading, key = _heading(table), f"{CONTROL}cutoff_{table.item}"
    if st.session_state.get(f"{key}_default", default) != default:  # another set was chosen
        for box in ("", "_male", "_female", "_apart"):
            st.session_state.pop(key + box, None)
    st.session_state[f"{key}_default"] = default
    boxes = st.container()
    apart = table.labels["male"] != table.labels["female"] or st.checkbox(
        t.md("names.cutoff_per_sex"),
        rule_for(current, "male") != rule_for(current, "female"),
        key=f"{key}_apart",
    )
    with boxes:
        if apart:
            rules = {}
            for sex in table.sexes:
                label = t.md("names.cutoff_for_sex", label=heading, sex=t(f"common.{sex}"))
                rules[sex] = _rule(table, sex, current, label, f"{key}_{sex}", t)
            chosen = join_rules(rules["male"], rules["female"])
        else:
            chosen = _rule(table, "male", current, t.md(heading), key, t)
    if not default or _cases(table, chosen) != _cases(table, default):
        return chosen
    if note := cutoff_note(table, cutoff_set):
        st.caption(t.md(note))
    return ""
