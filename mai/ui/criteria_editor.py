"""The criteria for individual records, shown and edited as a table."""

from dataclasses import asdict
from typing import Any

import pandas as pd
import streamlit as st

from mai.domain.counts import SEXES
from mai.domain.items import item_key
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import COMPARISONS
from mai.exports.csv_text import inert
from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import record_template
from mai.present.names import item_name
from mai.readers.records.criteria import (
    AGES_AT,
    CRITERIA_SETS,
    SCALES,
    TESTS,
    Criteria,
    Rule,
    built_in,
    parse_rules,
)
from mai.ui.state import CONTROL, session
from mai.ui.text import PageText
from mai.ui.widgets import choose, download, show_problems


def _frame(rules: tuple[Rule, ...]) -> pd.DataFrame:
    frame = pd.DataFrame([asdict(rule) for rule in rules], columns=list(Rule.__dataclass_fields__))
    return frame.astype({"use": bool, "from_age": float, "to_age": float})


def _edit(rules: tuple[Rule, ...], key: str, t: PageText) -> tuple[Rule, ...]:
    def options(name: str, values: tuple[str, ...], prefix: str, width: Any = None) -> Any:
        return st.column_config.SelectboxColumn(
            t(f"records.rule_{name}"),
            width=width,
            options=values,
            format_func=lambda each: t(f"{prefix}{each}") if prefix else str(each),
        )

    frame = _frame(rules)
    keys = {item_name(item, t): item for item in frame["item"]}
    frame["item"] = [item_name(item, t) for item in frame["item"]]
    config = {name: t(f"records.rule_{name}") for name in frame.columns} | {
        "test": options("test", TESTS, "item.", "medium"),
        "comparison": options("comparison", tuple(COMPARISONS), ""),
        "sex": options("sex", SEXES, "records.applies_"),
        "needs": options("needs", ("all", "any"), "records.denominator_", 110),
    }
    edited = st.data_editor(
        frame, column_config=config, hide_index=True, num_rows="dynamic", key=key, placeholder=""
    )
    rows = [{str(name): cell for name, cell in row.items()} for row in edited.to_dict("records")]
    named = [row | {"item": keys.get(row["item"]) or item_key(str(row["item"] or ""))} for row in rows]
    return parse_rules(enumerate(named, start=1))


def show_criteria(t: PageText) -> None:
    current = session()
    before = current.criteria
    st.markdown(t.md("records.help"))
    with st.container(horizontal=True):
        names = (*CRITERIA_SETS, "edited") if before.name == "edited" else CRITERIA_SETS
        name = choose(
            t.md("records.set"),
            names,
            lambda n: t(f"records.set_{n}"),
            f"{CONTROL}criteria_{before.name}",
            before.name,
        )
        age_at = choose(
            t.md("records.age_at"),
            AGES_AT,
            lambda day: t(f"records.age_at_choice_{day}"),
            f"{CONTROL}age_at",
            before.age_at,
        )
        scale = choose(t.md("records.data_scale"), SCALES, str.upper, f"{CONTROL}scale", before.hba1c_scale)
    st.caption(t.md(f"records.about_{name}"))
    rules = before.rules if name == before.name else built_in(name).rules
    try:
        # The key follows the rules, so that an edit is applied once and then becomes the starting point.
        edited = _edit(rules, f"criteria_editor_{hash(rules)}", t)
    except InputError as error:
        show_problems([error.problem, Problem(Message("records.edit_not_applied"))], t)
        edited = rules
    current.criteria = Criteria(name if edited == rules else "edited", edited, scale, age_at)
    if current.criteria.name != before.name:
        del st.session_state[f"{CONTROL}criteria_{before.name}"]
    if current.criteria.rules != before.rules:
        st.rerun()
    st.caption(t.md("records.editing_2007" if name == "2007" else "records.editing"))
    with st.container(horizontal=True):
        download(
            t.md("common.download_template"), lambda: to_xlsx([record_template(t)], (), t), "records.xlsx"
        )
        as_file = _frame(edited).assign(item=[inert(rule.item) for rule in edited])
        download(
            t.md("records.download_criteria"),
            lambda: as_file.to_csv(index=False).encode("utf-8-sig"),
            "criteria.csv",
        )
