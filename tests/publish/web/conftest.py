import pytest
from playwright.sync_api import sync_playwright

from tests.support import CHROMIUM

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, "--disable-gpu"])


@pytest.fixture(scope="session")
def tab(browser):
    """The tab that tests share, since each new one starts a process of Chromium."""
    return browser.new_page()


@pytest.fixture
def open_page(browser, tab):
    """Opens a file, by default on a phone: in the shared tab, or with `options` in one of its own.

    Any script error, or request for more than a page, fails.
    """
    troubles, pages = [], set()
    listeners = {
        "pageerror": lambda error: troubles.append(error),
        "request": lambda request: request.is_navigation_request() or troubles.append(request.url),
    }

    def opened(path, width=360, **options):
        if (page := browser.new_page(**options) if options else tab) not in pages:
            pages.add(page)
            for event, listener in listeners.items():
                page.on(event, listener)
        page.set_viewport_size({"width": width, "height": 740})
        page.goto(path.as_uri())
        return page

    yield opened
    for page in pages:
        page.goto("about:blank")
        page.emulate_media(media="null")
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        if page is not tab:
            page.close()
    assert troubles == []


@pytest.fixture
def visit(open_page):
    """Opens a company's page of a month."""
    return lambda project, month, folder, **options: open_page(
        project.out / month / "publico" / folder / "index.html", **options
    )
