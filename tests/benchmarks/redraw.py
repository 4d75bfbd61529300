"""From a changed control to the redrawn page, in Chromium, against a page of one slider and one chart.

That page runs with this project's Streamlit settings, and draws its chart as Streamlit does.
The clock runs from the browser sending the change, so that a slider's own delay is in neither
figure, to the frame after the last change to any chart or to the script's state.
"""

import statistics
from pathlib import Path

from tests.benchmarks.timing import report
from tests.benchmarks.workbooks import DATA
from tests.browser.driver import Visitor, chromium, streamlit_server

CHANGES = 12
NDB = DATA / "ndb"
_STOPWATCH = """
window.watch = {};
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) { watch.start ??= performance.now(); send.call(this, data); };
let waiting = false;
new MutationObserver((changes) => {
  const drawn = changes.some((change) => change.target.closest?.(".js-plotly-plot, .mai-chart .plot"));
  if (!watch.start || !(drawn || changes.some((c) => c.attributeName === "data-test-script-state"))) return;
  watch.drawn ||= drawn;
  if (waiting) return;
  waiting = true;
  requestAnimationFrame(() => setTimeout(() => { waiting = false; watch.end = performance.now(); }));
}).observe(document, { subtree: true, childList: true, attributes: true });
"""
_FINISHED = """() => watch.drawn && performance.now() - watch.end > 700
    && document.querySelector('[data-test-script-state="notRunning"]')"""


def _visitor(browser, url, path=""):
    visitor = Visitor(browser, url)
    visitor.context.unroute_all()
    visitor.page.add_init_script(_STOPWATCH)
    visitor.page.goto(f"{url}/{path}")
    visitor.page.get_by_test_id("stWidgetLabel").first.wait_for(state="attached")
    return visitor.settle()


def _median_ms(visitor, change):
    """The first two changes warm up."""
    times = []
    for turn in range(CHANGES + 2):
        visitor.page.evaluate("window.watch = {}")
        change(turn)
        visitor.page.wait_for_function(_FINISHED, polling=200)
        times.append(visitor.page.evaluate("watch.end - watch.start"))
    return statistics.median(times[2:])


def _slide(visitor, key):
    return lambda _: visitor.widget(key).get_by_role("slider").press("ArrowLeft")


def _pick(visitor, key, options):
    def change(turn):
        visitor.widget(key).get_by_role("combobox").click()
        option = visitor.page.get_by_role("option", name=options[turn % len(options)], exact=True)
        option.hover()
        visitor.page.wait_for_timeout(300)
        option.click()

    return change


def _press(visitor, key, options):
    return lambda turn: visitor.widget(key).get_by_text(options[turn % len(options)], exact=True).click()


def _click_marks(visitor):
    def change(_):
        chosen = visitor.widget("map").locator(".chosen").get_attribute("data-chosen")
        visitor.widget("map").locator(f"[data-code]:not([data-code='{chosen}'])").last.dispatch_event("click")

    return change


def _first_page(visitor):
    changes = {
        "sex": _pick(visitor, "control_sex", ("Men", "Women", "Both sexes")),
        "colouring": _press(visitor, "map_colouring", ("MAI", "Prevalence", "Group")),
        "choosing an area": _click_marks(visitor),
    }
    return {control: _median_ms(visitor, change) for control, change in changes.items()}


def run():
    with chromium() as browser:
        with streamlit_server(Path(__file__).with_name("baseline_page.py")) as server:
            visitor = _visitor(browser, server.url)
            baseline = _median_ms(visitor, _slide(visitor, "slope"))
            visitor.context.close()
        with streamlit_server() as server:
            visitor = _visitor(browser, server.url, "simulator")
            slider = _median_ms(visitor, _slide(visitor, "sim_total_incidence"))
            report("Simulator, a slider", slider, baseline, 1.5, "ms")
            visitor.context.close()
            for areas, workbook, most in (
                ("prefectures", "001258737.xlsx", 2),
                ("medical areas", "001258738.xlsx", 2),
                ("1,741 municipalities", None, 3),
            ):
                visitor = _visitor(browser, server.url)
                if workbook:
                    visitor.upload(NDB / workbook)
                else:
                    visitor.click("Try the demo (invented data)").settle()
                for control, milliseconds in _first_page(visitor).items():
                    report(f"First page with {areas}, {control}", milliseconds, baseline, most, "ms")
                visitor.context.close()
