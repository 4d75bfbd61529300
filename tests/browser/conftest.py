import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, Visitor, chromium, find_browser, streamlit_server
from tests.conftest import unavailable

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if not find_browser():
        unavailable("no Chromium on PATH; install it or set MAI_BROWSER")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with streamlit_server() as process:
        yield process


@pytest.fixture
def visit(browser, server):
    """Open a page as a new visitor. Every visit must end with no request having left localhost."""
    visitors = []

    def start(path="", url=None, **options):
        visitors.append(Visitor(browser, url or server.url, **options))
        return visitors[-1].open(path)

    yield start
    for visitor in visitors:
        visitor.context.close()
        assert visitor.outside_requests == []
