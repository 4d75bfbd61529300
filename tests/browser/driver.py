"""Start the dashboard and drive it in Chromium. The browser tests and the benchmark share this."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
PATIENCE_MS = int(os.environ.get("MAI_PATIENCE_MS", "90000"))


def find_browser():
    return os.environ.get("MAI_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)


def file(name, data):
    """As Playwright uploads one."""
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(command, port, cwd=ROOT):
    """Run a server until the block ends; gives its process, with its address as `url`."""
    process = subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL)
    try:
        for _ in range(PATIENCE_MS // 200):
            assert process.poll() is None, "the server stopped"
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            time.sleep(0.2)
        else:
            raise TimeoutError("the server never listened")
        process.url = f"http://127.0.0.1:{port}"
        yield process
    finally:
        process.kill()
        process.wait()


def streamlit_server(script="dashboard.py", *options):
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true", *options]
    return serving([*command, f"--server.port={port}"], port)


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=["--disable-gpu"])
        yield browser
        browser.close()


class Visitor:
    """One officer's browser, by default on a 1366×768 screen. Outside requests are blocked and recorded."""

    def __init__(self, browser, url, locale="en-US", theme="light", height=768, width=1366):
        self.url = url
        self.outside_requests = []
        self.context = browser.new_context(
            locale=locale, color_scheme=theme, viewport={"width": width, "height": height}
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(lambda address: urlsplit(address).hostname not in ("127.0.0.1", None), self._block)
        self.page = self.context.new_page()

    def _block(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        return self._loaded()

    def reload(self):
        self.page.reload()
        return self._loaded()

    def _loaded(self):
        self.page.get_by_text("English", exact=True).wait_for()
        return self.settle()

    def settle(self):
        """Wait until the script has finished and its elements are drawn."""
        quiet = """() => document.querySelector('[data-test-script-state="notRunning"]')
            && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
            && !document.querySelector('.mai-chart[aria-busy="true"]')"""
        for _ in range(2):
            self.page.wait_for_timeout(350)
            self.page.wait_for_function(quiet)
        return self

    def widget(self, key):
        return self.page.locator(f".st-key-{key}")

    def box(self, key):
        return self.widget(key).get_by_role("combobox")

    def click(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        return self.settle()

    def go(self, title):
        """Switch page through the navigation, which keeps the session."""
        shown = ':visible:not([aria-hidden="true"] *)'  # what a narrow menu has no room for stays in the page
        link = self.page.locator(f"a{shown}").filter(has_text=title)
        if not link.count():
            self.page.locator(f'[data-testid="stTopNavSection"]{shown}').last.click()
        link.first.click()
        return self.settle()

    def select(self, key, option):
        return self.pick(self.box(key), option)

    def pick(self, box, option):
        box.scroll_into_view_if_needed()
        self.page.wait_for_timeout(200)  # a list closes if the page scrolls under it
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def upload(self, *files):
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator("input[type=file]").first.set_input_files(list(files))
        return self.settle().settle()

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).locator("visible=true").first.click()
        return Path(download.value.path()).read_bytes()

    @property
    def text(self):
        """As it would be printed, with the charts that are out of sight."""
        self.page.evaluate("for (const name of ['beforeprint', 'afterprint']) dispatchEvent(new Event(name))")
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
