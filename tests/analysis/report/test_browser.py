"""The report as a reader meets it: in headless Chromium, with no network."""

import shutil
from dataclasses import replace

import pytest
from analysis.report import made_runs

from line_march.analysis.report import render_comparison, render_report

playwright = pytest.importorskip("playwright.sync_api", reason="needs the playwright package")
CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-quic", "--disable-gpu"]
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=flags, timeout=120_000)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page. The test fails on any console error, and on any request for another file."""
    page = browser.new_page(offline=True, viewport={"width": 1280, "height": 1000})
    page.set_default_timeout(120_000)
    path, faults = tmp_path / "report.html", []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("request", lambda asked: asked.url != path.as_uri() and faults.append(asked.url))

    def show(html):
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        assert page.get_attribute("body", "data-ready") == "true", faults
        return page

    yield show
    page.close()
    assert faults == []


def scrub(page, time):
    page.locator("#scrub").fill(str(time))


def drawn(page, name, view=0):
    """Give the x and y of a trace in a top view; both are empty where it is not drawn."""
    script = "(plot, name) => plot.data.filter(t => t.name === name).map(t => [t.x, t.y])[0]"
    return page.locator(".top-view").nth(view).evaluate(script, name) or [[], []]


def x_range(page):
    return page.locator(".top-view").evaluate("plot => plot.layout.xaxis.range")


def test_scrubbing_moves_the_robots_the_camera_and_the_cursor(visit):
    page = visit(render_report(made_runs.eventful()))
    assert drawn(page, "robots") == [[0, -2, -4], [0, 0, 0]]

    scrub(page, 5)
    assert drawn(page, "robots") == [[5, 3, 1], [0, 0.5, 0]]
    assert drawn(page, "obstacle names") == [[4], [-1.5]]
    assert drawn(page, "links")[0][:2] == [3, 5]
    assert max(filter(None, drawn(page, "headings")[0])) == pytest.approx(5 + 0.78 * 0.25)
    assert sum(x_range(page)) / 2 == pytest.approx(3, abs=0.2)
    assert (page.inner_text("#clock"), page.inner_text(".state")) == ("5.00 s", "Not in line")
    assert drawn(page, "Failed") == [[], []]

    scrub(page, 12)
    outline = list(filter(None, drawn(page, "Failed")[0]))
    assert (min(outline), max(outline)) == pytest.approx((5.75, 6.25), abs=0.01)
    assert page.inner_text(".state") == "In line"

    slider, cursor = (page.locator(part).bounding_box() for part in ("#scrub", "#timeline .cursor"))
    assert cursor["x"] == pytest.approx(slider["x"] + 0.6 * slider["width"], abs=3)
    page.mouse.click(slider["x"] + slider["width"] / 4, slider["y"] + slider["height"] / 2)
    assert drawn(page, "robots")[0][0] == pytest.approx(5, abs=0.2)
    page.mouse.click(cursor["x"], cursor["y"] + cursor["height"] / 2)
    assert drawn(page, "robots")[0][0] == pytest.approx(12, abs=0.1)


def test_the_controls_play_pan_zoom_and_jump_to_the_worst_margin(visit):
    page = visit(render_report(made_runs.near_miss()))
    scrub(page, 295)
    page.click("#play")
    page.locator("#clock", has_text="300.0 s").wait_for()
    assert (drawn(page, "robots")[0], page.inner_text("#play")) == ([300, 298, 296], "Play")

    page.click("#verdicts .seek")
    head, second, _ = drawn(page, "robots")[0]
    assert (head, head - second) == pytest.approx((61.85, 0.4), abs=1e-4)

    left, right = x_range(page)
    page.click("#zoom-in")
    assert x_range(page)[1] - x_range(page)[0] == pytest.approx((right - left) / 1.5)
    box = page.locator(".top-view").bounding_box()
    page.mouse.move(box["x"] + 600, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 100, steps=3)
    page.mouse.up()
    page.locator("#follow option[value=fixed]:checked").wait_for(state="attached")
    panned = x_range(page)
    assert sum(panned) / 2 > (left + right) / 2 + 1
    scrub(page, 100)
    assert x_range(page) == pytest.approx(panned)
    page.select_option("#follow", label="r3")
    assert sum(x_range(page)) / 2 == pytest.approx(96, abs=0.2)

    page.set_viewport_size({"width": 1, "height": 1})
    page.locator("#speed svg.main-svg[width='220']").first.wait_for(state="attached")
    page.set_viewport_size({"width": 420, "height": 800})
    page.locator("#speed svg.main-svg[width='354']").first.wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") == 420


def test_names_and_notes_stay_text(visit):
    names = ("<b>r</b>", "</script><img src=x onerror=alert(1)>", '<a href="x">%{x}&amp;</a>')
    frames, scenario = made_runs.file_of(obstacles=[made_runs.CART])
    frames.working[200:, 0] = False
    cart = replace(scenario.obstacles[0], name="<i>cart</i>")
    run = made_runs.measured(replace(frames, names=names), replace(scenario, obstacles=(cart,)))
    page = visit(render_report(replace(run, notes=names), title=names[1]))
    scrub(page, 5)
    assert page.inner_text("h1") == names[1]
    assert page.locator("#notes li").all_inner_texts() == list(names)
    assert {*names, cart.name} == set(page.locator(".top-view .textpoint").all_text_contents())
    assert page.locator("#speed .legendtext").first.text_content() == names[0]
    assert f"{names[0]} fails" in page.locator("#timeline .textpoint").all_text_contents()
    assert page.locator("img, a").count() == 0
    assert page.locator("#speed .modebar-btn").count() == 1  # not Plotly's upload button


def test_odd_runs_side_by_side_scrub_together(visit):
    kinds = ("dropouts", "all failed", "halting", "never seen", "one frame")
    page = visit(render_comparison({kind: made_runs.ODD_RUNS[kind]() for kind in kinds}))
    scrub(page, 6)
    assert drawn(page, "robots", view=0)[0] == [6, 2]
    scrub(page, 12.5)
    places = [drawn(page, "robots", view)[0] for view in range(len(kinds))]
    assert places == [[], [10, 8, 6], [10, 8, 6], [], [0, -2, -4]]
    assert page.locator(".state").nth(2).inner_text() == "In line"
    assert page.locator("#verdicts thead th").all_inner_texts()[1:] == list(kinds)


def test_in_a_thousand_robots_all_are_drawn_and_one_can_be_followed(visit):
    page = visit(render_report(made_runs.ODD_RUNS["1,000 robots"]()))
    scrub(page, 1)
    assert drawn(page, "Marching")[0].count(None) == 999
    page.select_option("#follow", label="r500")
    assert 1 - 2 * 499 in drawn(page, "robots")[0]
    assert "r500" in page.locator(".top-view .textpoint").all_text_contents()


def test_the_top_view_lays_the_map_under_the_route_in_force(visit):
    page = visit(render_report(made_runs.trip()))
    assert drawn(page, "route")[0][:2] == [-4, 20]
    whole = x_range(page)
    assert whole[0] < -4 < 20 < whole[1]
    scrub(page, 6)
    assert drawn(page, "route")[0][:2] == [0, 20]
    assert x_range(page) == whole
    image = page.locator(".top-view .imagelayer image").bounding_box()
    plot = page.locator(".top-view .nsewdrag").bounding_box()
    assert image["width"] / plot["width"] == pytest.approx(34 / (whole[1] - whole[0]), rel=0.01)
