"""Local pages in the Chromium that is on PATH. Only the slow tests have Playwright."""

import shutil
from contextlib import contextmanager

_QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium")
    assert program, "this test needs chromium; .ci/run names the Debian packages"
    with sync_playwright() as playwright:
        flags = [f"--disable-{each}" for each in _QUIET]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@contextmanager
def opened(browser, path):
    """The page, which must raise no error and ask for nothing but its own file."""
    page = browser.new_page(viewport={"width": 1200, "height": 850}, offline=True)
    faults, own = [], (path.as_uri(), "blob:", "data:")
    page.on("pageerror", lambda error: faults.append(str(error)))
    # What the page's own policy blocks is an error on the console.
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
    page.goto(path.as_uri())
    try:
        yield page
    finally:
        page.close()
        assert faults == []
