"""Headless Chromium, which can reach nothing but 127.0.0.1."""

import re
import shutil
from contextlib import contextmanager

import pytest

from support.processes import PATIENCE, wait_until

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="needs pip install playwright")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs chromium on PATH")
    api.expect.set_options(timeout=1000 * PATIENCE)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def opened(browser, address, script=""):
    """The page. A script error, or anything that its security policy blocks, fails the test."""
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 680}) as context:
        context.set_default_timeout(1000 * PATIENCE)
        context.add_init_script(
            "addEventListener('securitypolicyviolation', (e) => reportError(e.violatedDirective));"
            + script
        )
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address)
        yield page
    assert not faults


def dashboard_address(process):
    process.wait_for("ready: the dashboard")
    return wait_until(lambda: re.search(r"http://127\.0\.0\.1:\d+/", process.output))[0]
