"""report.html and n2.html in a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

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
    coolpanel.analyze(case("tube_plate", named | {"plate.material.name": "other"}), "second")
    coolpanel.compare(["run", "second"], "trade.html")
    page = visit(tmp_path / "trade.html", width=390)
    assert HOSTILE[:30] in page.locator("body").inner_text()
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


@needs_browser
def test_the_printed_report_has_all_that_is_folded_and_keeps_its_colours(visit, wall_run, wall):
    visit(wall_run / "report.html").pdf(path="report.pdf", format="A4")
    pages = PdfReader("report.pdf").pages
    texts = ["".join(page.extract_text().split()) for page in pages]
    least = min(wall.limits, key=lambda limit: limit.usage).name.replace("_", "")
    assert all(words in "".join(texts) for words in (least, "recovery_temperature=", "n2.html"))
    assert any(re.search(rb"\.1216 \.4353 \.698 rg", page.get_contents().get_data()) for page in pages)  # a bar
    assert all(("Objective" in text) == ("iteration" in text) for text in texts)  # a caption, and its axis


@needs_browser
def test_the_cutaway_answers_the_keyboard_and_is_never_lost(visit, wall_run):
    page = visit(wall_run / "report.html")
    canvas = page.locator("canvas").first

    def after(key, times):
        for _ in range(times):
            canvas.press(key)
        page.wait_for_timeout(400)
        return canvas.evaluate(COVERED)

    home = canvas.evaluate(COVERED)
    assert 0 < after("Shift+ArrowRight", 22) < home / 2
    assert after("+", 6) > home / 4
    assert 0 < after("-", 9) < home
    assert after("0", 1) == pytest.approx(home, rel=0.05)


@needs_browser
def test_the_contents_lead_to_each_section_and_the_n2_may_save(visit, wall_run):
    page = visit(wall_run / "report.html")
    assert page.locator("nav a").count() == page.locator("h2").count() > 8
    page.locator("nav").get_by_text("Warnings").click()
    assert 0 <= page.locator("h2#warnings").bounding_box()["y"] < 800
    assert page.locator("a[href='n2.html']").count() == 1
    page.frames[1].locator("g.model_tree_grp").first.wait_for(state="attached")
    page.on("dialog", lambda dialog: dialog.accept("model.svg"))
    with page.expect_download():
        page.frames[1].locator("#save-button").dispatch_event("click")


@needs_browser
def test_no_key_breaks_within_a_word_on_a_phone(visit, wall_run):
    page = visit(wall_run / "report.html", width=360)
    broken = """() => [...document.querySelectorAll("td")].flatMap(cell => [...cell.childNodes])
        .filter(node => node.nodeType == 3).flatMap(node => [...node.data.matchAll(/[\\w.]{2,30}/g)].filter(word => {
            const range = new Range();
            range.setStart(node, word.index); range.setEnd(node, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(word => word[0]))"""
    assert page.evaluate(broken) == []
