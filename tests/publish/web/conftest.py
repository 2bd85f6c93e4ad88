import pytest
from playwright.sync_api import sync_playwright

from tests.support import CHROMIUM

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def open_page(browser):
    """Opens a file, by default on a phone. Any script error, or request for more than a page, fails."""
    troubles = []

    def opened(path, width=360, **options):
        page = browser.new_page(viewport={"width": width, "height": 740}, **options)
        page.on("pageerror", troubles.append)
        page.on("request", lambda request: request.is_navigation_request() or troubles.append(request.url))
        page.goto(path.as_uri())
        return page

    yield opened
    assert troubles == []


@pytest.fixture
def visit(open_page):
    """Opens a company's page of a month."""
    return lambda project, month, folder, **options: open_page(
        project.out / month / "publico" / folder / "index.html", **options
    )
