import os
import shutil
from contextlib import closing

import pytest

import sidesway


@pytest.fixture(scope="session")
def report(small_run):
    return sidesway.report(small_run)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("SIDESWAY_REQUIRE_BROWSER") else pytest.skip)("there is no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, closing(playwright.chromium.launch(executable_path=path)) as browser:
        yield browser


@pytest.fixture
def page(browser):
    """Offline. The test fails on any console error, dialog, or request for something other than a file."""
    faults = []
    with closing(browser.new_context(offline=True)) as context:
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(("http", "ws")) and faults.append(request.url))
        yield page
    assert faults == []
