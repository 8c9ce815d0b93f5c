"""Chromium, pointed at a live server. Whatever goes wrong in the browser fails the test."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests.needs import need

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
LAPTOP = {"width": 1366, "height": 768}
PATIENCE_MS = 20_000


@pytest.fixture(scope="session")
def browser(django_db_setup):
    chromium = need("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    # Playwright keeps an event loop open in this thread. Django takes that for async code: it refuses
    # queries unless told otherwise, and gives it a connection of its own, which must be closed here.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        with playwright.chromium.launch(executable_path=chromium, args=QUIET) as launched:
            yield launched
        connections.close_all()


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """`new_page()` is a visitor's tab, with its own cookies. `page.goto("/login/")` takes a path."""
    contexts, faults = [], []

    def on_console(message):
        # A refused page is logged as an error too, and a test may be after just that.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(f"Console: {message.text}")

    def on_response(response):
        if response.status >= (500 if response.request.is_navigation_request() else 400):
            faults.append(f"{response.status} from {response.url}")

    def on_other_host(route):
        faults.append(f"Request to another host: {route.request.url}")
        route.abort()

    def open_tab():
        context = browser.new_context(base_url=live_server.url, viewport=LAPTOP)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", on_console)
        context.on("weberror", lambda failure: faults.append(f"Script: {failure.error}"))
        context.on("response", on_response)
        context.route(lambda url: urlsplit(url).netloc != urlsplit(live_server.url).netloc, on_other_host)
        return context.new_page()

    yield open_tab
    for context in contexts:
        context.close()
    assert not faults, "\n".join(faults)


@pytest.fixture
def page_as(new_page, staff):
    """`page_as("clerk")` is a tab that has been through the login page in that role."""

    def log_in(role, username=None):
        user = staff(role, username)
        page = new_page()
        page.goto("/login/?next=/me/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill("password")
        page.get_by_role("button", name="Log in").click()
        page.wait_for_url("/me/")
        return page

    return log_in


@pytest.fixture(scope="session")
def axe():
    """`axe(page)` fails if axe-core finds fault with the page as it now stands."""

    def check(page):
        results = Axe().run(page)
        assert not results.violations_count, f"{page.url}\n{results.generate_report()}"

    return check
