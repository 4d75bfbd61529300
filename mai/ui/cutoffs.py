"""Choosing which value bands count as a case."""

import streamlit as st

from mai.domain.counts import Sex
from mai.domain.problems import Message
from mai.domain.values import NO_CUTOFF, ValueTable, case_bands, default_cutoff, join_rules, limits, rule_for
from mai.present.names import cutoff_name
from mai.ui.state import CONTROL
from mai.ui.text import PageText
from mai.ui.widgets import choose, choose_several


def _rule(table: ValueTable, sex: Sex, current: str, label: str, key: str, t: PageText) -> str:
    labels = table.labels[sex]
    usual = case_bands(labels, rule_for(current, sex)) or case_bands(
        labels, rule_for(default_cutoff(table) or "", sex)
    )
    if options := limits(labels):
        default = next((option for option in options if case_bands(labels, option) == usual), NO_CUTOFF)
        options = options if usual else (NO_CUTOFF, *options)
        return choose(
            label,
            options,
            lambda o: t("controls.pick") if o == NO_CUTOFF else cutoff_name(o, t),
            key,
            default,
        )
    ticked = [answer for answer, is_case in zip(labels, usual or (), strict=False) if is_case]
    answers = choose_several(label, labels, key, ticked, t)
    return "|".join(answer for answer in labels if answer in answers) or NO_CUTOFF


def cutoff_control(table: ValueTable, current: str, t: PageText) -> str:
    current = current or default_cutoff(table) or ""
    heading = Message("controls.cutoff_unit", unit=table.unit) if table.unit else Message("controls.cutoff")
    key = f"{CONTROL}cutoff_{table.item}"
    boxes = st.container()
    apart = table.labels["male"] != table.labels["female"] or st.checkbox(
        t.md("controls.per_sex"), rule_for(current, "male") != rule_for(current, "female"), key=f"{key}_apart"
    )
    with boxes:
        if not apart:
            return _rule(table, "male", current, t.md(heading), key, t)
        rules = [
            _rule(
                table,
                sex,
                current,
                t.md("controls.for_sex", label=heading, sex=t(f"common.{sex}")),
                f"{key}_{sex}",
                t,
            )
            for sex in table.sexes
        ]
    return join_rules(*(rules if table.sexes[0] == "male" else rules[::-1]))
