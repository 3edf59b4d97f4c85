"""The report as a reader uses it: with a mouse, keys, fingers, a printer, or no script."""

import math
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
OFFLINE = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}

# Once the hull is at rest: the box round what is drawn, in widths of the canvas, and a checksum.
DRAWN = """async (canvas) => {
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done, 250)));
  const { width, height } = canvas;
  const copy = new OffscreenCanvas(width, height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const data = new Uint32Array(copy.getImageData(0, 0, width, height).data.buffer);
  let [left, right, sum] = [width, 0, 0];
  data.forEach((pixel, at) => {
    const x = at % width;
    if (pixel !== 0xffffffff) [left, right] = [Math.min(left, x), Math.max(right, x)];
    sum = (Math.imul(sum, 31) + pixel) | 0;
  });
  return { middle: (left + right) / 2 / width, span: (right - left) / width, sum };
}"""


def fine_mesh(path, along=300, up=100):
    """Half a Wigley hull, in more triangles than a report holds."""
    lines = []
    for i in range(along + 1):
        for j in range(up + 1):
            x, z = 2 * i / along - 1, j / up
            lines.append(f"v {5 * x} {(1 - x * x) * math.sin(z * math.pi / 2)} {z}")
            if i and j:
                last = 1 + i * (up + 1) + j
                lines.append(f"f {last} {last - 1} {last - up - 2} {last - up - 1}")
    path.write_text("\n".join(lines))
    return path


@pytest.fixture(scope="session", params=["yacht.csv", "launch.toml", "mesh"])
def report(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    hull = fine_mesh(folder / "mesh.obj") if request.param == "mesh" else FIXTURES / request.param
    command = [os.environ["HULLFORM"], "build", hull, "--skip", "frames,rhino", "-o", folder]
    subprocess.run(command, check=True, capture_output=True)
    return (folder / "report.html").as_uri()


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert path, "install Chromium, or set CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def visit(browser, report):
    """Opens the report, and afterwards checks that it raised no error and fetched nothing."""
    pages, faults = [], []

    def opened(**options):
        page = browser.new_page(**options)
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda sent: sent.url == report or faults.append(sent.url))
        page.goto(report)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


def drawn(page):
    return page.locator("canvas").evaluate(DRAWN)


def middle(page):
    page.locator("canvas").scroll_into_view_if_needed()
    box = page.locator("canvas").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_mouse_turns_and_zooms(visit):
    page = visit()
    page.get_by_role("button", name="Profile").click()
    (x, y), profile = middle(page), drawn(page)
    assert 0.5 < profile["span"] < 0.95
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 300, y, steps=3)
    page.mouse.up()
    turned = drawn(page)["span"]
    assert turned < 0.7 * profile["span"]
    page.mouse.move(x, y)
    page.mouse.wheel(0, -100)
    assert drawn(page)["span"] == pytest.approx(math.exp(0.2) * turned, rel=0.02)
    page.get_by_role("button", name="Profile").click()
    assert drawn(page) == profile


def test_the_wheel_scrolls_past_a_hull_that_is_not_zoomed(visit):
    page = visit()
    page.mouse.move(*middle(page))
    before, top = drawn(page), page.evaluate("scrollY")
    page.mouse.wheel(0, 100)
    assert drawn(page) == before
    assert page.evaluate("scrollY") > top


def test_the_keys_turn_zoom_and_move(visit):
    page = visit()
    first, canvas = drawn(page), page.locator("canvas")
    canvas.press("ArrowLeft")
    assert drawn(page)["span"] < first["span"]
    canvas.press("f")
    assert drawn(page) == first
    canvas.press("-")
    canvas.press("Shift+ArrowRight")
    after = drawn(page)
    assert after["span"] == pytest.approx(0.8 * first["span"], rel=0.02)
    assert after["middle"] == pytest.approx(0.55, abs=0.01)


def test_each_switch_changes_the_picture_and_back(visit):
    page = visit()
    first = drawn(page)
    for name in ["Waterline", "Sections", "Plates"]:
        switch = page.get_by_role("checkbox", name=name, exact=True)
        switch.click()
        assert drawn(page)["sum"] != first["sum"], name
        switch.press("Space")
        assert drawn(page) == first, name


def test_on_a_phone_it_fits_and_a_pinch_zooms(visit):
    page = visit(**PHONE)
    (x, y), first = middle(page), drawn(page)
    fingers = page.context.new_cdp_session(page)
    for kind, gaps in [("touchStart", [-80, 80]), ("touchMove", [-40, 40]), ("touchEnd", [])]:
        points = [{"x": x + gap, "y": y, "id": place} for place, gap in enumerate(gaps)]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert drawn(page)["span"] == pytest.approx(first["span"] / 2, rel=0.03)
    page.locator("details").evaluate_all("all => all.forEach((one) => (one.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_with_no_script_a_picture_stands_in_and_tables_unfold(visit):
    page = visit(java_script_enabled=False)
    expect(page.locator("canvas")).to_be_hidden()
    expect(page.get_by_alt_text("With bottom paint")).to_be_visible()
    offsets = page.locator("details", has_text="Offsets:")
    expect(offsets.locator("td").first).to_be_hidden()
    offsets.locator("summary").click()
    expect(offsets.locator("td").first).to_be_visible()


def test_on_paper_nothing_is_folded_and_there_are_no_controls(visit):
    page = visit()
    page.emulate_media(media="print")
    expect(page.locator("details td").last).to_be_visible()
    expect(page.get_by_role("button", name="Reset")).to_be_hidden()
    assert page.pdf().count(b"/Type /Page\n") > 5
    assert page.locator("details[open]").count() == 0
