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
    """The first two changes warm up."""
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


def _baseline(browser, *options):
    with streamlit_server(Path(__file__).with_name("baseline_page.py"), *options) as server:
        visitor = _visitor(browser, server.url)
        return _median_ms(visitor, _slide(visitor, "slope"))


def run():
    """Against the baseline page as Streamlit ships, and again with this project's faster setting."""
    sexes, colours = ("Men", "Women", "Both sexes"), ("Colour: MAI", "Colour: prevalence", "Colour: group")
    measured = {}
    with chromium() as browser:
        baselines = {"stock": _baseline(browser, "--runner.postScriptGC=true"), "tuned": _baseline(browser)}
        with streamlit_server() as server:
            visitor = _visitor(browser, server.url, "simulator")
            measured["Simulator, a slider", 2] = _median_ms(visitor, _slide(visitor, "sim_total_incidence"))
            for control, key, options in (
                ("colouring", "map_colouring", colours),
                ("sex", "control_sex", sexes),
            ):
                visitor = _visitor(browser, server.url).upload(NDB / "001258737.xlsx")
                measured[f"Prefecture map, {control}", 2] = _median_ms(visitor, _pick(visitor, key, options))
                visitor = _visitor(browser, server.url).click("Try the demo (invented data)").settle()
                measured[f"Municipal map, {control}", 4] = _median_ms(visitor, _pick(visitor, key, options))
    for kind, baseline in baselines.items():
        for (work, most), milliseconds in sorted(measured.items(), reverse=True):
            report(f"{work} ({kind} baseline)", milliseconds, baseline, most, "ms")
