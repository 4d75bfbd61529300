"""The mortality page's input and controls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from mai.demo.checkups import FILE as DEMO_FILE
from mai.domain.counts import CountTable, Sex
from mai.methods.standardise import MODEL_YEARS, ModelYear
from mai.present.area_names import area_names, full_area_names, prefecture_name
from mai.present.notes import source_notes
from mai.present.tables import Sheet
from mai.tools.mortality import demo
from mai.tools.mortality.data.deaths import Deaths, sexes_of
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.wording.by_age import calendar_year, cause_name, hiding_notes
from mai.tools.mortality.wording.by_area import all_areas_name
from mai.ui.chart_view import source_line
from mai.ui.focus import focus_control
from mai.ui.state import hide_below, session
from mai.ui.text import PageText, escape
from mai.ui.tool_input import Tool, show_downloads
from mai.ui.widgets import choose, show_subject, show_table
from mai.workspace.packed_file import pack_file, unpack_file

_DEMO = "demo"


def _pack(deaths: Deaths) -> str:
    """The demo is made again rather than saved."""
    return _DEMO if deaths.loaded.file == DEMO_FILE else pack_file(deaths.loaded)


TOOL = Tool(
    "mortality",
    read=lambda files, inquiries: Deaths.read(files, inquiries, current_areas=True),
    demo=lambda _: Deaths.of(demo.deaths()),
    template=demo.deaths_template,
    pack=_pack,
    unpack=lambda packed: Deaths.of(demo.deaths() if packed == _DEMO else unpack_file(packed), True),
    several=True,
)


@dataclass(frozen=True, eq=False)
class View:
    """What the sidebar chose. The screen shows it whole; what leaves the page comes from `passed_on`."""

    deaths: Deaths
    guard: Guard
    table: CountTable
    sex: Sex
    area: str | None
    focus: str
    model: ModelYear
    names: dict[str, str]  # of the cause, year, sex and area

    def passed_on(self) -> "View":
        return replace(
            self, guard=session().workspace.remembered(Guard, self.deaths, self.table.year, hide_below())
        )

    @property
    def chosen(self) -> Series:
        one = self.guard.series(self.table, self.sex, self.area)
        assert one
        return one

    @property
    def total(self) -> Series | None:
        table = self.deaths.all_causes(self.table.year)
        return self.guard.series(table, self.sex, self.area) if table else None

    @property
    def sexes(self) -> dict[Sex, Series]:
        return {
            sex: one for sex in self.table.sexes if (one := self.guard.series(self.table, sex, self.area))
        }

    def causes(self, t: PageText) -> dict[str, Series]:
        tables = self.deaths.causes(self.table.year).values()
        found = ((each.item, self.guard.series(each, self.sex, self.area)) for each in tables)
        return {cause_name(cause, t): one for cause, one in found if one}

    def show_subject(self, t: PageText, **names: str) -> str:
        subject = t("findings.separator").join(filter(None, (self.names | names).values()))
        show_subject(subject, self.deaths.invented, t, source_line([self.table.source], t))
        return subject

    def of_areas(self, t: PageText) -> str:
        """The name of the areas that the comparisons show."""
        is_narrowed = self.focus and self.table.areas.level != "prefecture"
        return prefecture_name(self.focus, t) if is_narrowed else all_areas_name(self.table.areas, t)

    def show_results(
        self, sheets: Callable[["View"], Sequence[Sheet]], subject: str, method: str, stem: str, t: PageText
    ) -> Sequence[Sheet]:
        """All the tables to download, then the first of them and its method."""
        shown = self.passed_on()
        notes = [(t("mortality.subject"), subject), *source_notes([self.table.source], t)]
        notes += [*hiding_notes(shown.guard.hide_below, t), (t("tools.method"), method)]
        show_downloads(lambda: sheets(shown), notes, stem, t, can_hide=self.deaths.counted)
        whole = sheets(self)
        with st.container(key=f"{stem}_table"):  # else it keeps the column widths of the last tab's table
            show_table(whole[0], t)
        st.caption(escape(method))
        return whole


def _choose_area(deaths: Deaths, table: CountTable, focus: str, t: PageText) -> tuple[str, str]:
    """Its code, or "" for all together, and its name. The focus is chosen first where it is an area."""
    areas = table.areas
    if len(areas) == 1:
        return "", full_area_names(areas, t)[0]
    own = [row for row, code in enumerate(areas.prefectures) if code == focus and focus]
    listed = areas.take(own) if own and areas.level != "prefecture" else areas
    names = dict(zip(listed.codes, (area_names if own else full_area_names)(listed, t), strict=True))
    names = ({"": all_areas_name(areas, t)} if deaths.counted else {}) | names
    if st.session_state.get("deaths_focus", "") != focus and own and areas.level == "prefecture":
        st.session_state["deaths_area"] = areas.codes[own[0]]
    st.session_state["deaths_focus"] = focus
    code = choose(t.md("column.area_name"), list(names), names.__getitem__, "deaths_area")
    return code, names[code]


def choose_view(deaths: Deaths, t: PageText) -> View:
    focus = focus_control({code for table in deaths.tables for code in table.areas.prefectures}, t)
    with st.sidebar:
        years = [year or 0 for year in deaths.years]
        year_names = {year: calendar_year(year, t) if year else "" for year in years}
        year = years[0]
        if years[1:]:
            year = choose(
                t.md("mortality.year"), years, lambda y: year_names[y] or t("common.no_year"), "deaths_year"
            )
        causes = deaths.causes(year or None)
        table = causes[
            choose(t.md("mortality.cause"), list(causes), lambda cause: cause_name(cause, t), "deaths_cause")
        ]
        sex = choose(t.md("column.sex"), sexes_of(table), lambda each: t(f"common.{each}"), "deaths_sex")
        code, area = _choose_area(deaths, table, focus, t)
        model = choose(
            t.md("controls.model_year"), MODEL_YEARS, lambda each: t(f"controls.model_{each}"), "deaths_model"
        )
    names = {
        "cause": cause_name(table.item, t),
        "year": year_names[year],
        "sex": t(f"common.{sex}"),
        "area": area,
    }
    guard = session().workspace.remembered(Guard, deaths, table.year, 0)
    return View(deaths, guard, table, sex, code or None, focus, model, names)
