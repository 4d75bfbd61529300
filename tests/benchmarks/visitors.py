"""Whether memory is freed when visitors leave: three waves of five, each loading 17 workbooks. Linux only."""

import re
import time
from pathlib import Path

from tests.benchmarks.timing import report
from tests.browser.driver import Visitor, chromium, streamlit_server
from tests.files import medical_area_workbooks


def _megabytes(process):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text("ascii"))[1]) / 1e3


def run():
    peaks = []
    with (
        chromium() as browser,
        streamlit_server("dashboard.py", "--server.disconnectedSessionTTL=5") as server,
    ):
        for _ in range(3):
            visitors = [Visitor(browser, server.url).open() for _ in range(5)]
            for visitor in visitors:
                visitor.upload(*medical_area_workbooks()).page.locator(
                    ".st-key-map [data-code]"
                ).first.wait_for()
                visitor.go("Area profile")
            peaks.append(_megabytes(server))
            for visitor in visitors:
                visitor.context.close()
            time.sleep(10)
    report(
        "Server memory with the third wave of five visitors, against the first",
        peaks[-1],
        peaks[0],
        1.1,
        "MB",
    )
