"""The sidebar that chooses a table and its settings, the same on every page that analyses one."""

from dataclasses import replace

import streamlit as st

from mai.domain.areas import LEVELS, Level
from mai.domain.counts import selectable_sexes
from mai.domain.problems import Message
from mai.domain.values import ValueTable
from mai.present.names import item_name, year_name
from mai.ui.cutoffs import cutoff_control
from mai.ui.mergers import current_areas_control
from mai.ui.method_controls import method_controls, offer_to_leave_out, pick
from mai.ui.state import CONTROL, session
from mai.ui.text import PageText
from mai.ui.uploads import welcome
from mai.ui.widgets import steady_place
from mai.workspace.store import Choice, Workspace

_KNOWN_LEVELS = "known_levels"


def _table_controls(workspace: Workspace, before: Choice, t: PageText) -> Choice:
    item = pick("item", workspace.items(), lambda each: item_name(each, t), before.item, t, always=True)
    level = pick("level", workspace.levels(item), lambda each: t(f"common.{each}"), before.level, t)
    # A select box takes None for "nothing chosen", so a table without a year goes by 0.
    years = [year or 0 for year in workspace.years(item, level)]
    year = pick("year", years, lambda each: year_name(each or None, t), before.year or 0, t) or None
    labels = {
        each.source.file: workspace.file_label(each) for each in workspace.candidates(item, year, level)
    }
    names = {file: t(label) if isinstance(label, Message) else label for file, label in labels.items()}
    file = pick("file", list(names), names.get, workspace.pick(item, year, level, before.file).source.file, t)
    # The choice of a workbook that covers fewer people holds for the other items too.
    file = before.file if len(names) == 1 and before.file in workspace.narrow_files else file
    choice = replace(before, item=item, level=level, year=year, file=file)
    table, cutoffs = workspace.table(choice), dict(before.cutoffs)
    if isinstance(table, ValueTable):
        cutoff_set = st.session_state.get(f"{CONTROL}cutoff_set", before.cutoff_set)
        cutoffs[item] = cutoff_control(table, cutoffs.get(item, ""), t, cutoff_set)
        choice = replace(choice, cutoff_set=cutoff_set)
    return replace(choice, cutoffs=tuple(pair for pair in cutoffs.items() if pair[1]))


def _all_item_controls(workspace: Workspace, before: Choice, t: PageText) -> Choice:
    """The geography and year, among those of any item. The item stays if it has them."""
    levels = [level for level in LEVELS if workspace.items(level)]
    level = pick("level", levels, lambda each: t(f"common.{each}"), before.level, t)
    years = {item: [year or 0 for year in workspace.years(item, level)] for item in workspace.items(level)}
    offered = sorted({year for its in years.values() for year in its}, reverse=True)
    year = pick("year", offered, lambda each: year_name(each or None, t), before.year or 0, t)
    items = [item for item, its in years.items() if year in its]
    item = before.item if before.item in items else items[0]
    st.session_state[f"{CONTROL}item"] = item
    return replace(before, item=item, level=level, year=year or None)


def _first_choice(workspace: Workspace) -> Choice:
    """Her own districts, or else the finest geography: a table of prefectures shows none of her areas."""
    finest = max(workspace.tables, key=lambda table: len(table.areas)).areas.level
    level: Level = "group" if workspace.items("group") else finest
    item = max(workspace.items(level), key=lambda item: workspace.years(item, level)[0] or 0)
    return Choice(item, None, level, cutoff_set="unfavourable", current_areas=True)


def _announce_new_levels(workspace: Workspace, shown: Level, t: PageText) -> None:
    """A file of another geography changes nothing on screen, so say where it went."""
    loaded = {table.areas.level for table in workspace.tables}
    for level in sorted(loaded - st.session_state.get(_KNOWN_LEVELS, loaded) - {shown}):
        st.toast(t.md("controls.new_level", level=Message(f"common.{level}")), duration="long")
    st.session_state[_KNOWN_LEVELS] = loaded


def require_tables(t: PageText) -> None:
    """With nothing loaded, shows how to begin and stops the page."""
    if not session().workspace.tables:
        st.session_state.pop(_KNOWN_LEVELS, None)
        welcome(t)


def choose_analysis(t: PageText, one_item: bool = True) -> tuple[Workspace, Choice]:
    """The sidebar's choice, once there are tables."""
    require_tables(t)
    current = session()
    workspace = current.workspace
    before = current.choice or _first_choice(workspace)
    with st.sidebar:
        choice = (_table_controls if one_item else _all_item_controls)(workspace, before, t)
        if choice.level in ("municipality", "group"):
            choice = replace(choice, current_areas=current_areas_control(workspace, before.current_areas, t))
        sexes = selectable_sexes(workspace.table(choice).sexes)
        sex = pick("sex", sexes, lambda each: t(f"common.{each}"), choice.settings.sex, t)
        choice = replace(choice, focus=current.focus, settings=replace(choice.settings, sex=sex))
        current.choice = method_controls(workspace, choice, t, one_item)
    _announce_new_levels(workspace, choice.level, t)
    if one_item:
        with steady_place():
            offer_to_leave_out(workspace, current.choice, t)
    return workspace, current.choice
