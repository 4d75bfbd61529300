"""From a changed control to the redrawn page, in Chromium, against a page of one slider and one chart.

The clock runs from the browser sending the change, so that a slider's own delay is in neither
figure, to the frame after the last change to any chart or to the script's state.
"""

import statistics
from pathlib import Path

from tests.benchmarks.timing import report
from tests.benchmarks.workbooks import NDB
from tests.browser.driver import Visitor, chromium, streamlit_server

CHANGES = 12
_STOPWATCH = """
window.watch = {};
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) { watch.start ??= performance.now(); send.call(this, data); };
let waiting = false;
new MutationObserver((changes) => {
  const drawn = changes.some((change) => change.target.closest?.(".js-plotly-plot"));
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
    """Each change is to a value not seen before where the control allows, and the first two warm up."""
    times, fetched = [], []
    for turn in range(CHANGES + 2):
        if turn == 2:
            visitor.page.on("request", lambda request: fetched.append(request.url))
        visitor.page.evaluate("window.watch = {}")
        change(turn)
        visitor.page.wait_for_function(_FINISHED, polling=200)
        times.append(visitor.page.evaluate("watch.end - watch.start"))
    assert not [url for url in fetched if "/media/" in url], "boundaries were sent again"
    visitor.context.close()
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


def run():
    sexes = ("Men", "Women", "Both sexes")
    with chromium() as browser:
        with streamlit_server(Path(__file__).with_name("baseline_page.py")) as server:
            visitor = _visitor(browser, server.url)
            baseline = _median_ms(visitor, _slide(visitor, "slope"))
        with streamlit_server() as server:
            visitor = _visitor(browser, server.url, "simulator")
            report(
                "Simulator: move a slider",
                _median_ms(visitor, _slide(visitor, "sim_total_incidence")),
                baseline,
                2,
                "ms",
            )
            visitor = _visitor(browser, server.url).upload(NDB / "001258737.xlsx")
            report(
                "Prefecture map: change the sex",
                _median_ms(visitor, _pick(visitor, "control_sex", sexes)),
                baseline,
                2,
                "ms",
            )
            visitor = _visitor(browser, server.url).click("Try the demo (invented data)").settle()
            report(
                "Map of 1,741 municipalities: change the sex",
                _median_ms(visitor, _pick(visitor, "control_sex", sexes)),
                baseline,
                4,
                "ms",
            )
