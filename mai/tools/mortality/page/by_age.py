"""The mortality page's controls, and its curves, rates and life table."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import streamlit as st

from mai.charts.forest import forest_chart
from mai.domain.ages import AgeBand
from mai.domain.counts import CountTable, Sex
from mai.domain.problems import Problem
from mai.methods.standardise import MODEL_YEARS, ModelYear
from mai.present.area_names import full_area_names
from mai.present.notes import source_notes
from mai.present.tables import Sheet
from mai.tools.mortality.charts import fit_chart, life_chart
from mai.tools.mortality.data import Deaths, Series, series, sexes_of
from mai.tools.mortality.methods.death_rates import USUAL_TARGET_AGE
from mai.tools.mortality.methods.gompertz import PER, Curve
from mai.tools.mortality.wording import by_age as present
from mai.tools.mortality.wording.by_age import cause_name
from mai.ui.navigation import page
from mai.ui.state import session
from mai.ui.text import PageText, escape
from mai.ui.widgets import (
    choose,
    download_sheets,
    open_tab,
    show_chart,
    show_problems,
    show_sentences,
    show_table,
)

_MOST_CURVES = 7


@dataclass(frozen=True, eq=False)
class View:
    """What the sidebar chose."""

    deaths: Deaths
    table: CountTable
    sex: Sex
    area: str | None
    model: ModelYear
    subject: str

    @property
    def chosen(self) -> Series:
        one = series(self.table, self.sex, self.area)
        assert one
        return one

    @property
    def total(self) -> Series | None:
        table = self.deaths.all_causes(self.table.year)
        return series(table, self.sex, self.area) if table else None

    def show_results(
        self, sheets: list[Sheet], method: str, stem: str, t: PageText, subject: str = ""
    ) -> None:
        """The first table and its method, and all of them to download."""
        show_table(sheets[0], t)
        st.caption(escape(method))
        notes = [(t("mortality.subject"), subject or self.subject), *source_notes([self.table.source], t)]
        download_sheets(lambda: sheets, [*notes, (t("regression.method"), method)], stem, t)

    def causes(self, t: PageText) -> dict[str, Series]:
        tables = self.deaths.causes(self.table.year).values()
        return {
            cause_name(each.item, t): one for each in tables if (one := series(each, self.sex, self.area))
        }


def choose_view(deaths: Deaths, t: PageText) -> View:
    with st.sidebar:
        years = [year or 0 for year in deaths.years]
        year = choose(t.md("mortality.year"), years, str, "deaths_year") if years[1:] else years[0]
        causes = deaths.causes(year or None)
        table = causes[
            choose(t.md("mortality.cause"), list(causes), lambda cause: cause_name(cause, t), "deaths_cause")
        ]
        sex = choose(t.md("controls.sex"), sexes_of(table), lambda each: t(f"common.{each}"), "deaths_sex")
        names = dict(zip(table.areas.codes, full_area_names(table.areas, t), strict=True))
        if len(names) > 1:
            names = ({"": t("chart.all_areas")} if deaths.counted else {}) | names
        label = t.md("column.area_name")
        code = choose(label, list(names), names.__getitem__, "deaths_area") if len(names) > 1 else ""
        model = choose(
            t.md("controls.model_year"), MODEL_YEARS, lambda each: t(f"controls.model_{each}"), "deaths_model"
        )
    parts = (cause_name(table.item, t), str(year or ""), t(f"common.{sex}"), names.get(code, ""))
    return View(deaths, table, sex, code or None, model, t("findings.separator").join(filter(None, parts)))


def _send_to_simulator(view: View, fit: Curve, t: PageText) -> None:
    """The cause becomes the disease's deaths, and all causes, where the file has them, all deaths."""
    if st.button(t.md("mortality.send")):
        total = view.total and view.total.fit()
        ages, none = np.arange(0.5, 100, dtype=float), (0.0,) * 100
        rates = [tuple(each.rate(ages) / PER) if isinstance(each, Curve) else none for each in (fit, total)]
        is_total = view.table is view.deaths.all_causes(view.table.year)
        session().fitted_mortality = none if is_total else rates[0], rates[1]
        st.session_state.update(sim_shape="fitted", sim_disease_times=1.0, sim_all_times=1.0)
        st.switch_page(page("simulator", t))


def show_curves(view: View, t: PageText) -> None:
    invented, name, fit = view.deaths.invented, cause_name(view.table.item, t), view.chosen.fit()
    sexes = {sex: one for sex in view.table.sexes if (one := series(view.table, sex, view.area))}
    by_sex = {sex: one.fit() for sex, one in sexes.items()}
    show_problems([Problem(warning) for warning in fit.warnings] if isinstance(fit, Curve) else [], t)
    show_sentences(present.fit_sentences(name, fit, by_sex, t))

    observed, causes = {t(f"common.{sex}"): one for sex, one in sexes.items()}, view.causes(t)
    modes = {"sexes": t("mortality.by_sex"), "causes": t("mortality.by_cause")}
    by_cause = len(causes) > 1 and open_tab(modes, "deaths_compare") == "causes"
    observed = causes if by_cause else observed
    fits = {label: one.fit() for label, one in observed.items()}
    largest = sorted(observed, key=lambda label: (label != name, -np.nansum(observed[label].deaths)))
    drawn = {label: observed[label] for label in largest[:_MOST_CURVES]}
    points = partial(present.points_sheet, observed, fits, invented, t)
    show_chart(fit_chart(drawn, fits, invented, t), "mortality_curves", t, points)
    sheets = [present.fit_sheet(fits, invented, t), present.crossing_sheet(fits, invented, t), points()]
    view.show_results(sheets, t("mortality.fit_method"), "mortality_fits", t)
    if len(sheets[1].frame):
        st.markdown(f"**{t.md('mortality.crossings')}**")
        show_table(sheets[1], t)
    if isinstance(fit, Curve):
        _send_to_simulator(view, fit, t)


def show_rates(view: View, t: PageText) -> None:
    label = t.md("mortality.target_age")
    target = st.sidebar.slider(
        label, 60, 90, USUAL_TARGET_AGE, 5, key="deaths_target", persist_state="session"
    )
    sheet = present.rates_sheet(view.causes(t), view.total, view.model, target, view.deaths.invented, t)
    bands, names = view.table.bands, sheet.frame["series"].tolist()
    values = sheet.frame[["adjusted", "adjusted_low", "adjusted_high"]].to_numpy(float)
    marked = names.index(cause_name(view.table.item, t))
    method = t(
        "mortality.rates_method", first=bands[0].label, last=bands[-1].label, model=view.model, target=target
    )
    if not np.isnan(values[marked, 0]):
        ages = AgeBand(bands[0].start, bands[-1].stop).label
        show_sentences([t("mortality.rate_reading", name=names[marked], rate=values[marked, 0], ages=ages)])
    chart = forest_chart(
        names, values, t("mortality.adjusted"), t, reference=np.nan, marked=marked, invented=sheet.invented
    )
    show_chart(chart, "mortality_rates", t)
    view.show_results([sheet], method, "mortality_rates", t)


def show_life_table(view: View, t: PageText) -> None:
    """Of all causes where the file has them: one cause alone gives a life expectancy of centuries."""
    one = view.total or view.chosen
    sheet = present.life_sheet(one, view.deaths.invented, t)
    first = sheet.frame.iloc[0]
    limits = t("mortality.limits", low=first["low"], high=first["high"]) if one.counted else ""
    sentence = t("mortality.life_reading", age=one.bands[0].start, years=first["expectancy"], limits=limits)
    basis = t("mortality.life_all_causes" if view.total else "mortality.life_one_cause")
    show_sentences([sentence, basis] if view.total else [basis, sentence])
    show_chart(life_chart(one, sheet.frame, sheet.invented, t), "life_expectancy", t)
    view.show_results([sheet], t.sentences(basis, t("mortality.life_method")), "life_table", t)
