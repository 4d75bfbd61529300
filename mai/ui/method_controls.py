"""The sidebar's one choice of method, and the separate settings folded away under it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mai.domain.areas import Areas
from mai.domain.problems import InputError
from mai.domain.values import CUTOFF_SETS, Table, ValueTable
from mai.methods import eligibility
from mai.methods.analysis import Analysis, Rule, Settings
from mai.methods.standardise import MODEL_YEARS
from mai.present.area_names import full_area_names, prefecture_name
from mai.present.findings import method_comparison, some_names, unmet_settings
from mai.ui.state import CONTROL, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, choose_several
from mai.workspace.store import Choice, Workspace

_MOST_POOLED = 5
_SWITCHES = ("rule", "standardise_sex", "pool_years")


def pick(
    name: str, options: Any, label_of: Any, default: Any, t: PageText, always: bool = False, scope: str = ""
) -> Any:
    """A select box, left out where there is nothing to choose. It starts afresh in each `scope`."""
    if len(options) == 1 and not always:
        return options[0]
    return choose(t.md(f"controls.{name}"), options, label_of, CONTROL + name + scope, default)


def _age_settings(table: Table, settings: Settings, t: PageText) -> Settings:
    starts = [band.start for band in table.bands if eligibility.reference_ages(table.bands, band.start)]
    scope = "_".join(map(str, table.bands))  # what suited another table's ages is no choice for this one
    first_age = pick("first_age", starts or [0], str, settings.first_age, t, scope=scope)
    usual = eligibility.default_reference_age(table.bands, first_age)
    ages = eligibility.reference_ages(table.bands, first_age)
    reference_age = pick(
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
        model_year=pick(
            "model_year", MODEL_YEARS, lambda year: t(f"controls.model_{year}"), settings.model_year, t
        ),
        **tails,
    )


def _methods(settings: Settings) -> dict[str, Settings]:
    return {"published": settings.as_published(), "adjusted": settings.as_adjusted()}


def _method_name(settings: Settings) -> str:
    return next((name for name, its in _methods(settings).items() if its == settings), "custom")


def _change(**settings: Any) -> None:
    """From a callback, before the sidebar is drawn. The folded controls then start from the new choice."""
    if choice := session().choice:
        session().choice = replace(choice, settings=replace(choice.settings, **settings))
    for name in settings:
        st.session_state.pop(CONTROL + name, None)


def _method_control(settings: Settings, t: PageText) -> None:
    key, current = f"{CONTROL}method", _method_name(settings)

    def chosen() -> None:
        method = _methods(settings).get(st.session_state[key], settings)
        _change(**{name: getattr(method, name) for name in _SWITCHES})

    st.session_state[key] = current
    st.segmented_control(
        t.md("controls.method"),
        dict.fromkeys([*_methods(settings), current]),
        format_func=lambda name: t.md(f"controls.method_{name}"),
        key=key,
        required=True,
        on_change=chosen,
        help=t.md("controls.method_help"),
        width="stretch",
    )


def _switches(areas: Areas, before: Settings, t: PageText) -> Settings:
    size_aware = st.toggle(t.md("controls.use_size_aware"), before.rule == "size-aware", key=f"{CONTROL}rule")
    standardise = st.toggle(
        t.md("controls.standardise_sex"), before.standardise_sex, key=f"{CONTROL}standardise_sex"
    )
    counts = range(1, max(_MOST_POOLED, before.pool_years) + 1)
    years = pick("pool_years", counts, lambda count: t("controls.years", count=count), before.pool_years, t)
    names = dict(zip(areas.codes, full_area_names(areas, t), strict=True))
    names |= {code: code for code in before.exclude if code not in names}
    label = t.md("controls.exclude")
    exclude = choose_several(
        label, list(names), f"{CONTROL}exclude", before.exclude, t, format_func=names.get
    )
    rule: Rule = "size-aware" if size_aware else "published"
    return replace(before, rule=rule, standardise_sex=standardise, pool_years=years, exclude=tuple(exclude))


def _areas(workspace: Workspace, choice: Choice) -> Areas:
    """After mergers and grouping, unless the table cannot be counted yet."""
    try:
        return workspace.counts(choice).areas
    except InputError:
        return workspace.table(choice).areas


def _folded(table: Table, areas: Areas, choice: Choice, t: PageText) -> Choice:
    settings = choice.settings
    if (
        choice.focus in table.areas.prefectures
        and choice.level != "prefecture"
        and not table.areas.only_prefecture
    ):
        label = t.md("controls.within", prefecture=prefecture_name(choice.focus, t))
        within = st.toggle(
            label, bool(settings.prefecture), key=f"{CONTROL}within", help=t.md("controls.within_help")
        )
        settings = replace(settings, prefecture=choice.focus if within else "")
    if isinstance(table, ValueTable):
        sets = [each for each in CUTOFF_SETS if each != "usual" or choice.cutoff_set == "usual"]
        pick("cutoff_set", sets, lambda each: t(f"names.set_{each}"), choice.cutoff_set, t)
    return replace(choice, settings=_age_settings(table, _switches(areas, settings, t), t))


def _advice(workspace: Workspace, choice: Choice, one_item: bool, t: PageText) -> None:
    """What the other method would change."""
    name = "adjusted" if _method_name(choice.settings) == "published" else "published"
    items = [choice.item] if one_item else workspace.items(choice.level)
    settings = (choice.settings, _methods(choice.settings)[name])
    tried = [
        [workspace.try_analysis(replace(choice, item=item, settings=its)) for its in settings]
        for item in items
    ]
    pairs = [
        (own, other) for own, other in tried if isinstance(own, Analysis) and isinstance(other, Analysis)
    ]
    if not pairs:
        return
    own, comparison = pairs[0][0], method_comparison(pairs, t(f"controls.method_{name}"), t, choice.focus)
    st.caption(escape(t.sentences(comparison, *map(t, unmet_settings(own) if one_item else ()))))


def offer_to_leave_out(workspace: Workspace, choice: Choice, t: PageText) -> None:
    """Above the result, since implausible data in one area moves the limits for all."""
    analysis, excluded = workspace.try_analysis(choice), choice.settings.exclude
    if not isinstance(analysis, Analysis):
        return
    areas, found = analysis.counts.areas, analysis.oddities
    if odd := [*dict.fromkeys(e.code for e in found if e.kind == "odd_band" and e.code not in excluded)]:
        names = some_names(full_area_names(areas.take(areas.positions[code] for code in odd), t), t, 2)
        with st.container(horizontal=True, vertical_alignment="center", key="implausible"):
            st.markdown(f":orange[**※** {t.md('doubts.leave_out_why', names=names)}]", width="content")
            change = {"exclude": (*excluded, *odd)}
            st.button(
                t.md("doubts.leave_out"), key="leave_out", type="tertiary", on_click=_change, kwargs=change
            )


def method_controls(workspace: Workspace, choice: Choice, t: PageText, one_item: bool = True) -> Choice:
    table, settings = workspace.table(choice), choice.settings
    if settings.reference_age not in eligibility.reference_ages(table.bands, settings.first_age):
        settings = replace(settings, reference_age=None)
    within = settings.prefecture and choice.focus in table.areas.prefectures and choice.level != "prefecture"
    choice = replace(choice, settings=replace(settings, prefecture=choice.focus if within else ""))
    method, more = st.container(), st.expander(t.md("controls.more"), key="more_settings", on_change="rerun")
    with more:
        choice = _folded(table, _areas(workspace, choice), choice, t) if more.open else choice
    with method:
        _method_control(choice.settings, t)
        _advice(workspace, choice, one_item, t)
    return choice
