"""From a changed control to the redrawn page, in Chromium, against a page of one slider and one chart.

That page runs with this project's Streamlit settings, and draws its chart as Streamlit does.
The clock runs from the browser sending the change, so that a slider's own delay is in neither
figure, to the frame after the last change to any chart or to the script's state.
The two pages take turns, so that a busy moment slows both alike.
"""

import statistics
from pathlib import Path

from tests.benchmarks.timing import report
from tests.benchmarks.workbooks import DATA
from tests.browser.driver import Visitor, chromium, streamlit_server

CHANGES, WARM_UP = 21, 3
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


def _milliseconds(visitor, change, turn):
    visitor.page.evaluate("window.watch = {}")
    change(turn)
    visitor.page.wait_for_function(_FINISHED, polling=200)
    return visitor.page.evaluate("watch.end - watch.start")


def _compare(work, visitor, change, baseline, most):
    pages = (visitor, change), (baseline, _slide(baseline, "slope"))
    times = [[_milliseconds(*page, turn) for page in pages] for turn in range(WARM_UP + CHANGES)]
    report(work, *map(statistics.median, zip(*times[WARM_UP:], strict=True)), most, "ms")
    return times[0][0]


def _slide(visitor, key):
    return lambda _: visitor.widget(key).get_by_role("slider").press("ArrowRight")


def _choose(visitor, box, option):
    box.click()
    option.hover()
    visitor.page.wait_for_timeout(300)
    option.click()


def _pick(visitor, key, options):
    def change(turn):
        option = visitor.page.get_by_role("option", name=options[turn % len(options)], exact=True)
        _choose(visitor, visitor.box(key), option)

    return change


def _press(visitor, key, options):
    return lambda turn: visitor.widget(key).get_by_text(options[turn % len(options)], exact=True).click()


def _click_marks(visitor):
    def change(_):
        chosen = visitor.widget("map").locator(".chosen").get_attribute("data-chosen")
        visitor.widget("map").locator(f"[data-code]:not([data-code='{chosen}'])").last.dispatch_event("click")

    return change


def _pick_area(visitor):
    """From the list, or from the search box that stands in for a long one."""
    box = visitor.page.locator(".st-key-area, .st-key-area_search").get_by_role("combobox")
    return lambda turn: _choose(visitor, box, visitor.page.get_by_role("option").nth(1 + turn % 3))


def _first_page(visitor):
    return {
        "sex": _pick(visitor, "control_sex", ("Men", "Women", "Both sexes")),
        "colouring": _press(visitor, "map_colouring", ("MAI", "Prevalence", "Group")),
        "clicking an area": _click_marks(visitor),
        "picking an area by name": _pick_area(visitor),
    }


def run():
    with (
        chromium() as browser,
        streamlit_server(Path(__file__).with_name("baseline_page.py")) as plain,
        streamlit_server() as server,
    ):
        baseline, visitor = _visitor(browser, plain.url), _visitor(browser, server.url, "simulator")
        _compare("Simulator, a slider", visitor, _slide(visitor, "sim_total_incidence"), baseline, 1.5)
        visitor.context.close()
        firsts = []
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
            for control, change in _first_page(visitor).items():
                first = _compare(f"First page with {areas}, {control}", visitor, change, baseline, most)
                firsts.append(f"{areas}, {control}: {first:.0f} ms")
            visitor.context.close()
    print(f"\nThe first change, with nothing remembered: {'; '.join(firsts)}\n")
