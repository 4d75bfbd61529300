"""The sidebar that chooses a table and its settings, the same on every page that analyses one."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mai.domain.counts import selectable_sexes
from mai.domain.values import Table, ValueTable
from mai.methods import eligibility
from mai.methods.analysis import Settings
from mai.methods.standardise import MODEL_YEARS
from mai.present.area_names import prefecture_name
from mai.present.names import item_name, year_name
from mai.ui.cutoffs import cutoff_control
from mai.ui.state import CONTROL, session
from mai.ui.text import PageText
from mai.ui.uploads import welcome
from mai.ui.widgets import choose
from mai.workspace.store import Choice, Workspace


def _pick(
    name: str, options: Any, label_of: Any, default: Any, t: PageText, always: bool = False, scope: str = ""
) -> Any:
    """A select box, left out where there is nothing to choose. It starts afresh in each `scope`."""
    if len(options) == 1 and not always:
        return options[0]
    return choose(t.md(f"controls.{name}"), options, label_of, CONTROL + name + scope, default)


def _table_controls(workspace: Workspace, before: Choice, t: PageText) -> Choice:
    item = _pick("item", workspace.items(), lambda each: item_name(each, t), before.item, t, always=True)
    level = _pick("level", workspace.levels(item), lambda each: t(f"common.{each}"), before.level, t)
    # A select box takes None for "nothing chosen", so a table without a year goes by 0.
    years = [year or 0 for year in workspace.years(item, level)]
    year = _pick("year", years, lambda each: year_name(each or None, t), before.year or 0, t) or None
    files = [table.source.file for table in workspace.candidates(item, year, level)]
    choice = replace(
        before, item=item, level=level, year=year, file=_pick("file", files, str, before.file, t)
    )
    table, cutoffs = workspace.table(choice), dict(before.cutoffs)
    if isinstance(table, ValueTable):
        cutoffs[item] = cutoff_control(table, cutoffs.get(item, ""), t)
    return replace(choice, cutoffs=tuple(cutoffs.items()))


def _rare_settings(table: Table, settings: Settings, t: PageText) -> Settings:
    starts = [band.start for band in table.bands if eligibility.reference_ages(table.bands, band.start)]
    scope = "_".join(map(str, table.bands))  # what suited another table's ages is no choice for this one
    first_age = _pick("first_age", starts or [0], str, settings.first_age, t, scope=scope)
    usual = eligibility.default_reference_age(table.bands, first_age)
    ages = eligibility.reference_ages(table.bands, first_age)
    reference_age = _pick(
        "reference_age", ages, str, settings.reference_age or usual, t, always=True, scope=scope
    )
    tails: dict[str, Any] = {
        name: st.slider(
            t.md(f"controls.{name}"),
            0.5,
            25.0,
            round(100 * getattr(settings, name), 1),
            0.5,
            format="%.1f",
            key=CONTROL + name,
            help=t.md("controls.upper_tail_help") if name == "upper_tail" else None,
        )
        / 100
        for name in ("lower_tail", "upper_tail")
    }
    return replace(
        settings,
        first_age=0 if starts[:1] == [first_age] else first_age,
        reference_age=None if reference_age == usual else reference_age,
        model_year=_pick(
            "model_year", MODEL_YEARS, lambda year: t(f"controls.model_{year}"), settings.model_year, t
        ),
        **tails,
    )


def _setting_controls(table: Table, before: Settings, t: PageText) -> Settings:
    sex = _pick("sex", selectable_sexes(table.sexes), lambda each: t(f"common.{each}"), before.sex, t)
    within = sorted(set(table.areas.prefectures) - {""})
    options = ["", *within] if table.areas.level != "prefecture" and within[1:] else [""]
    prefecture = _pick(
        "comparison",
        options,
        lambda code: prefecture_name(code, t) or t("controls.all_areas"),
        before.prefecture,
        t,
    )
    size_aware = st.toggle(
        t.md("controls.use_size_aware"),
        before.rule == "size-aware",
        key=f"{CONTROL}rule",
        help=t.md("controls.size_aware_help"),
    )
    settings = replace(
        before, sex=sex, prefecture=prefecture, rule="size-aware" if size_aware else "published"
    )
    if settings.reference_age not in eligibility.reference_ages(table.bands, settings.first_age):
        settings = replace(settings, reference_age=None)
    more = st.expander(t.md("controls.more"), key="more_settings", on_change="rerun")
    with more:
        return _rare_settings(table, settings, t) if more.open else settings


def choose_analysis(t: PageText, pitch: str = "overview.needs_data") -> tuple[Workspace, Choice]:
    """The sidebar's choice. With nothing loaded, shows how to begin and stops the page."""
    current = session()
    workspace = current.workspace
    if not workspace.tables:
        welcome(t, pitch)
    first = workspace.tables[0]
    with st.sidebar:
        choice = _table_controls(workspace, current.choice or Choice(first.item, None, "group"), t)
        current.choice = replace(
            choice, settings=_setting_controls(workspace.table(choice), choice.settings, t)
        )
    return workspace, current.choice
