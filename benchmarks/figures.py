"""Redraw the manual's pictures by running its examples. Needs the `test` extra and Chromium."""

import contextlib
import doctest
import re
import runpy
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from measure import FIGURES
from playwright.sync_api import sync_playwright

DOCS = FIGURES.parent


def screenshot(html, png):
    """The bridges alone, with the pointer on one of them."""
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_context(offline=True, viewport={"width": 1000, "height": 780}).new_page()
        page.goto(Path(html).resolve().as_uri())
        page.get_by_text("Bridges alone").click(force=True)
        page.wait_for_timeout(500)
        page.locator(".point").last.hover(force=True)
        page.wait_for_selector(".hovertext")
        page.screenshot(path=png)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(DOCS / "examples", "docs/examples")
        runpy.run_path("docs/examples/quickstart.py")
        for name in ("bridges", "matrices", "samples", "change"):
            plt.close("all")
            text, names = (DOCS / f"{name}.md").read_text(encoding="utf-8"), {}
            blocks = "\n".join(re.findall(r"```pycon\n(.*?)```", text, flags=re.DOTALL))
            for example in doctest.DocTestParser().get_examples(blocks):
                exec(example.source, names)
        screenshot("characters.html", "explore.png")
        for picture in Path().glob("*.png"):
            shutil.copy(picture, FIGURES)
