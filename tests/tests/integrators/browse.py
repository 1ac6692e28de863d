"""Uses a page in Chromium as a person would, and prints what was seen as JSON.

    browse.py PAGE [STEP...]

A step is `phone`, `dark`, `key=NAME`, `type=TEXT`, `follow=TEXT` for the first visible link with that text,
`picture=FILE` or `print=FILE`. After each step, the state of the page is recorded.
"""

import json
import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

STATE = """() => ({
    text: document.querySelector("main").innerText.slice(0, 20000),
    matches: document.getElementById("matches").textContent,
    focus: document.activeElement.id === "search" ? "search" : document.activeElement.textContent.slice(0, 200),
    isFocusInView: (top => top >= 0 && top < innerHeight)(document.activeElement.getBoundingClientRect().top),
    isTooWide: document.documentElement.scrollWidth > innerWidth,
    deadLinks: Array.from(document.links, link => link.hash).filter(hash => !document.getElementById(hash.slice(1))),
    foreignElements: document.querySelectorAll("main img, main script, main b, main [onerror]").length,
    rowsLaidOut: Array.from(document.querySelectorAll("tr")).filter(row => row.checkVisibility({contentVisibilityAuto: true})).length,
    bits: Array.from(document.querySelectorAll(".bits > [title]")).filter(block => block.checkVisibility()).map(block =>
        [block.textContent.trim(), Math.round(32 * block.offsetWidth / block.parentElement.offsetWidth)]).slice(0, 50),
})"""


def take(page: Page, step: str) -> None:
    match step.split("=", 1):
        case ["phone"]:
            page.set_viewport_size({"width": 360, "height": 740})
        case ["dark"]:
            page.emulate_media(color_scheme="dark")
        case ["key", name]:
            page.keyboard.press(name)
        case ["type", text]:
            page.keyboard.insert_text(text)
        case ["follow", text]:
            page.locator("a:visible", has_text=text).first.press("Enter")
        case ["picture", path]:
            page.screenshot(path=path)
        case ["print", path]:
            page.pdf(path=path, format="A4")
        case _:
            raise SystemExit(f"{step} is no step")


with sync_playwright() as playwright:
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    page = playwright.chromium.launch(executable_path=program).new_page(viewport={"width": 1100, "height": 720})
    address = Path(sys.argv[1]).resolve().as_uri()
    trouble: list[str] = []
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.goto(address)
    states = []
    for step in [None, *sys.argv[2:]]:
        if step:
            take(page, step)
        page.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        states.append(page.evaluate(STATE))
    print(json.dumps({"trouble": trouble, "states": states}))
