"""One small talk as an HTML file, in real Chromium. All of it is one test, so that parallel runs launch one browser."""

import base64
import io
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image
from small import PIPELINE, SMALL, pictures, with_recording

from neumann_gui.experiment.projects import picture_phantom
from neumann_gui.experiment.settings import Tile, paths, with_fields
from neumann_gui.experiment.slides import Slide, Viewpoint, Wipe
from neumann_gui.gui.widgets import colour_table
from neumann_gui.report.talks import write_talk

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
AWKWARD = '</script></title><!-- <img src=x onerror="throw 1"> \'$title ${x} \\u003c &amp;'
RAMP = np.linspace(0.2, 1, 12)[:, None] * np.linspace(0.2, 1, 9)
NOISY = SMALL.changed_by_name(
    {
        "setup.phantom": picture_phantom(RAMP, AWKWARD),
        "setup.noise.level": 0.07,
        "tiles": (Tile(formula="ubp", data="dirichlet", name=AWKWARD),),
        "display.colours": "viridis",
        "display.zoom": ((-0.5, -0.5), (0.5, 0.5)),
        "title": AWKWARD,
        "note": f"one\u2028two\n{AWKWARD}",
    }
)
PLAIN = with_fields(SMALL, tiles=(Tile(),), title="Plain")
SLIDES = [
    Slide(settings=NOISY, sliders=(paths.NOISE_LEVEL.path, paths.DETECTOR_COUNT.path)),
    Slide(settings=PLAIN, view=Viewpoint(wipe=Wipe(left=0, right=1, divider=0.0))),
    Slide(settings=PLAIN, view=Viewpoint(tab="wave", moment=0.5)),
    Slide(settings=with_recording(), view=Viewpoint(tab="study")),
]
# Where the profile line, the boundary and the scale bar are not, in shares of a picture from its upper left.
CLEAR_SHARES = [(0.3, 0.2), (0.7, 0.25), (0.55, 0.45), (0.35, 0.6)]


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_the_page_works_in_a_browser(tmp_path):
    path = tmp_path / "talk.html"
    write_talk(path, SLIDES, PIPELINE)
    with opened(path) as page:
        check_that_text_stays_text(page)
        check_the_numbers_and_colours(page, NOISY)
        check_the_sliders(page)
        check_zooming(page)
        check_going_through_the_slides(page)
        check_the_wipe(page)
        check_the_wave(page)
        check_other_screens(page)


@contextmanager
def opened(path):
    """Yield the page. It must raise no error and ask for nothing else, and may not even load the file beside it."""
    Image.new("L", (1, 1)).save(path.with_name("beside.png"))
    requests = []
    errors = []
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.on("console", lambda message: errors.append(message.text))
        page.goto(path.as_uri())
        settle(page)
        yield page
        assert errors == []
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        load = """() => new Promise((done) => Object.assign(new Image(), {
            onload: () => done("loaded"), onerror: () => done("refused"), src: "beside.png" }))"""
        assert page.evaluate(load) == "refused"
        browser.close()


def settle(page):
    page.wait_for_selector("#stage[aria-busy=false]", state="attached")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def drawn(page):
    """What each picture's canvas holds, as [row, column, RGB]."""
    urls = page.locator("figure canvas").evaluate_all("canvases => canvases.map((canvas) => canvas.toDataURL())")
    files = [io.BytesIO(base64.b64decode(url.partition(",")[2])) for url in urls]
    return [np.asarray(Image.open(file).convert("RGB")) for file in files]


def point_in(element, across, down):
    box = element.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    page.mouse.up()


def colour_pairs(canvas, picture, view):
    """The page's colours and the window's at some pixels. `view` is (left, right, bottom, top) in metres."""
    left, right, bottom, top = view
    grid = picture.scene.grid
    low, high, colours = picture.scale
    on_page, in_window = [], []
    for across, down in CLEAR_SHARES:
        column = np.argmin(abs(grid.x - (left + across * (right - left))))
        row = np.argmin(abs(grid.y - (top - down * (top - bottom))))
        level = np.clip(int(256 * (picture.image[row, column] - low) / (high - low)), 0, 255)
        in_window.append(colour_table(colours)[level].tolist())
        x = (grid.x[column] - left) / (right - left) * canvas.shape[1]
        y = (top - grid.y[row]) / (top - bottom) * canvas.shape[0]
        on_page.append(canvas[int(y), int(x)].tolist())
    return on_page, in_window


def check_the_view(page, settings, in_half_sides):
    for canvas, picture in zip(drawn(page), pictures(settings), strict=True):
        view = picture.scene.grid.half_width * np.array(in_half_sides)
        on_page, in_window = colour_pairs(canvas, picture, view)
        assert on_page == in_window


def check_that_text_stays_text(page):
    assert page.title() == AWKWARD
    assert page.locator("#title").text_content() == AWKWARD
    assert page.locator("#note").text_content() == f"one\ntwo\n{AWKWARD}"
    assert AWKWARD in page.locator(".caption .line").first.text_content()
    assert page.locator(".title").last.text_content() == AWKWARD
    assert page.locator(".legend span").last.text_content().startswith(AWKWARD)
    assert page.locator("img").count() == 0


def check_the_numbers_and_colours(page, settings):
    _, tile = pictures(settings)
    assert tile.title in page.locator(".title").all_text_contents()
    assert page.locator(".summary").last.text_content() == f"{tile.marked_headline} · {tile.merit.text}"
    page.locator(".caption").last.click()
    assert page.locator("#details p").all_text_contents() == tile.whole_caption
    press(page, "Escape")
    check_the_view(page, settings, (-0.5, 0.5, -0.5, 0.5))


def check_the_sliders(page):
    values = page.locator("#sliders output")
    noise, detectors = page.locator("#sliders input").all()
    assert values.all_text_contents() == ["7%", "200"]
    drag(page, point_in(noise, 0.25, 0.5), point_in(noise, 0.99, 0.5))
    detectors.focus()
    press(page, "Home")
    assert values.all_text_contents() == ["40%", "8"]
    check_the_numbers_and_colours(page, NOISY.changed(paths.NOISE_LEVEL.to(0.4), paths.DETECTOR_COUNT.to(8)))
    drag(page, point_in(noise, 0.99, 0.5), point_in(noise, 0.25, 0.5))
    detectors.click(position={"x": detectors.bounding_box()["width"] / 2, "y": 10})
    settle(page)
    assert values.all_text_contents() == ["7%", "200"]


def check_zooming(page):
    first = page.locator("canvas.map").first
    drag(page, point_in(first, 0.5, 0.5), point_in(first, 0.25, 0.4))
    check_the_view(page, NOISY, (-0.25, 0.75, -0.6, 0.4))
    press(page, "0")
    page.mouse.move(*point_in(first, 0.5, 0.5))
    page.mouse.wheel(0, -300)
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    check_the_view(page, NOISY, (-0.25, 0.25, -0.25, 0.25))
    press(page, "-", "Shift+ArrowUp")
    check_the_view(page, NOISY, (-0.375, 0.375, -0.3, 0.45))
    first.dblclick()
    whole = 65 / 64  # The image ends half a pixel beyond the grid.
    check_the_view(page, NOISY, (-whole, whole, -whole, whole))


def check_going_through_the_slides(page):
    count = page.locator("#count")
    press(page, "ArrowRight")  # A slider that was dragged has let go of the keys.
    assert count.text_content() == "2 / 4"
    page.get_by_label("Next slide").click()
    assert count.text_content() == "3 / 4"
    press(page, "End", "ArrowRight")
    assert count.text_content() == "4 / 4"
    assert "No study had been run" in page.locator(".failure").text_content()
    page.get_by_label("Go to a slide").select_option(index=1)
    settle(page)
    assert count.text_content() == "2 / 4"


def check_the_wipe(page):
    truth, tile = pictures(PLAIN)
    canvas = page.locator("canvas.map")
    divider = page.locator(".divider")
    for share, picture in ((0.95, truth), (0.05, tile)):
        drag(page, point_in(divider, 0.5, 0.5), point_in(canvas, share, 0.5))
        on_page, in_window = colour_pairs(drawn(page)[0], picture, picture.scene.grid.extent)
        # The window's table of greys rounds a few levels the other way.
        assert abs(np.subtract(on_page, in_window)).max() <= 1
    assert abs(np.subtract(on_page, colour_pairs(drawn(page)[0], truth, truth.scene.grid.extent)[1])).max() > 1
    divider.focus()
    press(page, "ArrowRight")
    assert divider.get_attribute("aria-valuenow") == "9"
    page.mouse.move(*point_in(divider, 0.5, 0.5))
    before = drawn(page)[0]
    page.mouse.wheel(0, -300)
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert not np.array_equal(drawn(page)[0], before)
    press(page, "PageDown")


def check_the_wave(page):
    frame = page.get_by_label("Frame")
    badge = page.locator(".badge").first
    assert frame.input_value() == "60"
    halfway = drawn(page)
    drag(page, point_in(frame, 0.5, 0.5), point_in(frame, 0, 0.5))
    assert badge.text_content() == "t = 0.00 µs"
    assert not any(map(np.array_equal, halfway, drawn(page)))
    page.get_by_role("button", name="Play").click()
    expect(frame).not_to_have_value("0")
    press(page, "Space")
    assert page.locator("#play").text_content() == "Play"


def check_other_screens(page):
    overflow = """() => [document.documentElement.scrollWidth - innerWidth,
        document.documentElement.scrollHeight - innerHeight]"""
    press(page, "Home")
    assert page.evaluate(overflow) == [0, 0]
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(26, 28, 32)")
    page.set_viewport_size({"width": 360, "height": 700})
    press(page, "ArrowRight", "ArrowLeft")
    assert page.evaluate(overflow)[0] == 0
    assert page.locator("canvas.map").first.bounding_box()["width"] > 140
