"""report.html and n2.html in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

import coolpanel
from benchmarks.robustness import CONCEPTS, starter
from validation import CASES, case

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
HOSTILE = '</title></script><img src=x onerror="document.title=1">{{7*7}} [bold]$x$\x1b[31m'
BROKEN_IMAGES = "[...document.images].filter(image => !image.naturalWidth).length"
COVERED = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .filter((x, i) => i % 4 == 3 && x).length / canvas.width / canvas.height"""
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking", "--disable-component-update"]
        )


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs an error or asks for anything beyond itself."""
    faults, page = [], browser.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request",
        lambda request: (
            request.url.startswith("data:") or request.is_navigation_request() or faults.append(request.url)
        ),
    )

    def go(path, width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.resolve().as_uri())
        return page

    yield go
    page.close()
    assert faults == []


def expands_on_a_click(frame, name, child):
    labels = frame.locator("g.model_tree_grp text")
    labels.get_by_text(name, exact=True).first.wait_for()
    assert labels.get_by_text(child, exact=True).count() == 0
    frame.locator("g.model_tree_grp").filter(has=frame.get_by_text(name, exact=True)).first.click()
    labels.get_by_text(child, exact=True).first.wait_for()


@needs_browser
def test_the_n2_expands_alone_and_in_the_report(visit, wall_run):
    expands_on_a_click(visit(wall_run / "n2.html"), "heat_transfer", "coolant_side")
    page = visit(wall_run / "report.html")
    page.locator("iframe").scroll_into_view_if_needed()
    expands_on_a_click(page.frames[1], "heat_transfer", "coolant_side")


@needs_browser
@pytest.mark.parametrize("concept", CONCEPTS)
def test_every_concepts_report_fits_a_phone(concept, visit, tmp_path):
    result = coolpanel.analyze(starter(concept), "run")
    page = visit(tmp_path / "run" / "report.html", width=390)
    page.frames[1].locator("g.model_tree_grp").first.wait_for(state="attached")
    assert page.locator(".verdict").inner_text().lower().startswith(result.status)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert (
        page.evaluate("Math.max(...[...document.querySelectorAll('td')].map(x => x.getBoundingClientRect().right))")
        <= 390
    )
    assert page.evaluate(BROKEN_IMAGES) == 0
    assert page.locator("img").count() >= 4
    assert 0.1 < page.locator("canvas").first.evaluate(COVERED) < 0.9


@needs_browser
def test_the_cutaway_turns(visit, wall_run):
    page = visit(wall_run / "report.html")
    canvas = page.locator("canvas").first
    oblique, box = canvas.evaluate(COVERED), canvas.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 10 + box["width"] / 2)  # to look straight down on the gas side
    page.mouse.up()
    page.wait_for_function(f"({COVERED})(document.querySelector('canvas')) > 1.3 * {oblique}")


@needs_browser
def test_users_text_stays_text(visit, tmp_path):
    named = {"title": HOSTILE, "plate.material.name": HOSTILE, "mission": [{"name": HOSTILE}, {"name": "other"}]}
    coolpanel.analyze(case("tube_plate", named), "run")
    page = visit(tmp_path / "run" / "report.html")
    assert page.locator("h1").inner_text() == page.title() == HOSTILE.replace("\x1b", " ")
    assert page.locator("img[src=x]").count() == page.evaluate(BROKEN_IMAGES) == 0
    page = visit(tmp_path / "run" / "n2.html")
    page.locator("g.model_tree_grp").first.wait_for()
    assert HOSTILE[:-5] in page.title()
    assert page.locator("img[src=x]").count() == 0


def test_users_text_stays_text_in_the_terminal_and_in_csv(cli):
    shown = cli(
        "run",
        CASES / "tube_plate.toml",
        "--set",
        f"title={HOSTILE}",
        "--set",
        "plate.material.name==1+1",
        "--out",
        "run",
    ).stdout
    assert HOSTILE[:-5] in shown
    assert "\x1b" not in shown
    assert "plate.material,'=1+1," in cli("show", "run", "--csv", "-").stdout
