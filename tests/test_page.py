"""The page of a front, as a browser shows it."""

import json
import math
import re
import shutil
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

import mosp_mvh as mosp
from mosp_mvh import generators

NASTY = ["</script><img src=x onerror=alert(1)>", "<b>{{data}}</b> & $x$"]
START = "<i>node-start"
# The plots are drawn again once the page has its size.
UNTIL_STILL = """
    let timer = setTimeout(arguments[0], 400);
    const wait = () => (clearTimeout(timer), (timer = setTimeout(arguments[0], 400)));
    new MutationObserver(wait).observe(document, { subtree: true, childList: true });
"""


@pytest.fixture(scope="module")
def browser():
    if (driver := shutil.which("chromedriver")) is None:
        pytest.skip("needs Chromium and its chromedriver")
    options = webdriver.ChromeOptions()
    for flag in ["headless=new", "no-sandbox", "disable-dev-shm-usage", "window-size=1300,850"]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")  # offline
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def show(browser, tmp_path):
    def show(text):
        (tmp_path / "front.html").write_text(text, "utf-8")
        browser.get((tmp_path / "front.html").as_uri())
        browser.execute_async_script(UNTIL_STILL)

    yield show
    assert browser.get_log("browser") == []


def routes(count, **attributes):
    """Route i is by way of y = i + 1."""
    G = nx.DiGraph(**attributes)
    G.add_nodes_from([(START, {"x": 0, "y": 0}), ("node-goal", {"x": 4, "y": 0})])
    for y in range(1, count + 1):
        G.add_node(y, x=2, y=y)
        nx.add_path(G, [START, y, "node-goal"], **{NASTY[0]: 600.123 * y, NASTY[1]: 60 / y})
    return mosp.solve(mosp.from_networkx(G, NASTY), START, "node-goal")


def all_of(browser, selector):
    return browser.find_elements("css selector", selector)


def until_text(browser, selector, text):
    WebDriverWait(browser, 30, 0.05).until(lambda _: text in all_of(browser, selector)[0].text)


def shown_costs(browser):
    return browser.execute_script("return document.getElementById('tradeoffs').data[1].y")


def heights(browser):
    """The y of each point of the routes that are within the ranges."""
    path = browser.execute_script("return document.getElementById('map').layout.shapes[1].path")
    return {float(y) for y in re.findall(r",([\d.]+)", path)}


def box(browser, element):
    rect = browser.execute_script("return arguments[0].getBoundingClientRect()", element)
    return (
        rect["x"] + rect["width"] / 2,
        rect["y"] + rect["height"] / 2,
        rect["height"] / rect["width"],
    )


def texts(browser, selector):
    return [each.text for each in all_of(browser, selector)]


def styles(browser, selector, name):
    script = "return arguments[0].map((it) => getComputedStyle(it)[arguments[1]])"
    return browser.execute_script(script, all_of(browser, selector), name)


def test_a_few_routes_are_compared_in_plain_words_and_the_same_colours(browser, show):
    page = routes(4)[[0, 1, 3]].to_html(title="Ways to <school>", units={NASTY[0]: "m"})
    show(page)
    assert (browser.title, texts(browser, "h1")) == ("Ways to <school>", ["Ways to <school>"])
    assert [row.split("\n") for row in texts(browser, "#routes tbody tr")] == [
        ["Route A 1,200 m", "best", "120", "+90"],
        ["Route B 2,400 m", "+1,200 m", "60", "+30"],
        ["Route C 4,801 m", "+3,601 m", "30", "best"],
    ]
    colours = styles(browser, "#routes .swatch", "backgroundColor")
    assert len(set(colours)) == 3
    assert styles(browser, "#tradeoffs .point", "fill") == colours
    assert styles(browser, "#lines polyline", "stroke") == colours
    assert not re.search("eps|node-|Pareto", texts(browser, "body")[0])
    assert "node-start" not in page
    all_of(browser, "#routes tbody tr")[1].click()
    assert styles(browser, "#ring, #route", "stroke") == [colours[1]] * 2
    assert box(browser, all_of(browser, "#route")[0])[2] == pytest.approx(2 / 4, abs=0.02)


def test_via_points_closures_and_bottlenecks_are_shown(browser, show):
    G = nx.grid_2d_graph(3, 3)
    nx.set_node_attributes(G, {node: node for node in G}, "pos")
    graph = mosp.from_networkx(G, {"km": lambda _: 1, "stress": lambda _: 2}).without(
        [((0, 0), (1, 0))]
    )
    show(mosp.solve(graph, (0, 0), (2, 0), via=[(1, 2)], bottleneck="stress").to_html())
    assert texts(browser, "#routes thead th") == ["Route", "km", "worst stress"]
    start, goal, via, shut = (
        box(browser, all_of(browser, it)[0])[:2]
        for it in ["#start circle", "#goal rect", ".via circle", ".shut circle"]
    )
    unit = (goal[0] - start[0]) / 2
    assert np.subtract([via, shut], start) / unit == pytest.approx(
        np.array([[1, -2], [0.5, 0]]), abs=0.02
    )


def test_details_are_given_when_asked_for_and_names_stay_text(browser, show):
    show(routes(4)[:3].to_html(details=True, note=NASTY[1]))
    assert texts(browser, "#notes p")[0] == NASTY[1]
    assert "within eps" in texts(browser, "#notes")[0]
    assert texts(browser, ".xtitle, .ytitle") == texts(browser, "#routes thead th")[1:] == NASTY
    assert texts(browser, "#path") == [f"Route A: {START} > 1 > node-goal"]
    assert all_of(browser, "img, i, #notes b, table b") == []


@pytest.mark.parametrize(
    ("crs", "metres"), [("EPSG:4326", 111_300), ("EPSG:32631", 1), (None, None)]
)
def test_the_scale_bar_is_true_at_any_zoom(browser, show, crs, metres):
    show(routes(2, crs=crs).to_html())
    for zoom in all_of(browser, "#map .modebar-btn")[:2]:
        zoom.click()
        start, goal = (box(browser, it)[0] for it in all_of(browser, "#start circle, #goal rect"))
        number, unit = texts(browser, "#distance")[0].split(" ", 1)
        length = all_of(browser, "#bar")[0].rect["width"] / (goal - start) * 4 * (metres or 1)
        assert float(number) * {"km": 1000, "m": 1, "map units": 1}[unit] == pytest.approx(
            length, rel=0.03
        )
        assert (unit == "map units") == (crs is None)


def test_the_downloads_are_those_that_python_writes(browser, show, tmp_path):
    front = routes(3, crs="EPSG:32631")
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    show(front.to_html())

    def download(kind):
        all_of(browser, f"#{kind}")[0].click()
        file = tmp_path / f"routes.{kind}"
        WebDriverWait(browser, 30, 0.05).until(lambda _: file.exists() and file.stat().st_size)
        return file.read_text("utf-8-sig")

    assert download("csv").splitlines()[:2] == [
        ",".join(["route", *NASTY]),
        "Route A,1200.246,120.0",
    ]
    assert ElementTree.canonicalize(download("gpx")) == ElementTree.canonicalize(front.to_gpx())
    ours, theirs = (
        [it["geometry"]["coordinates"] for it in json.loads(text)["features"]]
        for text in (download("geojson"), front.to_geojson())
    )
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


def test_it_fits_a_phone_and_a_raster_has_a_legend(browser, show):
    heights = np.random.default_rng(0).integers(100, 200, (30, 30)).astype(float)
    heights[5:25, 15] = math.nan
    raster = mosp.from_raster(
        {"a rather long name": heights, "another": 300 - heights}, elevation=heights
    )
    phone = {"width": 390, "height": 800, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        for front in [routes(12), mosp.solve(raster, (15, 0), (15, 29), alternatives=5)]:
            show(front.to_html())
            assert browser.execute_script("return document.documentElement.scrollWidth") == 390
            assert all(360 < it.rect["width"] < 390 for it in all_of(browser, "#map, #tradeoffs"))
        assert texts(browser, "#legend")[0].split() == ["elevation", "100", "199", "closed"]
        assert len(all_of(browser, "#map image")) == 1
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_among_many_pointing_lights_a_route_and_a_range_filters_both(browser, show):
    show(routes(12).to_html())
    dots = all_of(browser, "#tradeoffs .point")
    webdriver.ActionChains(browser, 0).move_to_element(dots[1]).perform()
    until_text(browser, "#routes", "Route 1 ")
    assert texts(browser, "#routes tbody th") == ["Route 0", "Route 11", "Route 1"]
    assert box(browser, all_of(browser, "#ring")[0]) == pytest.approx(box(browser, dots[1]), abs=1)

    least = all_of(browser, "input[type=number]")[2]
    least.clear()
    least.send_keys("60")
    until_text(browser, "#count", "2 of 12")
    assert shown_costs(browser) == [120, 60]
    assert heights(browser) == {0, 1, 2}
    all_of(browser, "#reset")[0].click()
    until_text(browser, "#count", "12 of 12")


def test_a_dragged_box_filters(browser, show):
    show(routes(12).to_html())
    drag = webdriver.ActionChains(browser, 0).move_to_element_with_offset(
        all_of(browser, "#tradeoffs .point")[1], -20, -20
    )
    drag.click_and_hold().move_by_offset(20, 20).move_by_offset(20, 20).release().perform()
    until_text(browser, "#count", "1 of 12")
    assert shown_costs(browser) == [60]


def test_a_notebook_shows_the_page(browser, show):
    show(f'<meta charset="utf-8">{routes(3).to_html()._repr_html_()}')
    browser.switch_to.frame(0)
    until_text(browser, "#routes", "Route C")
    browser.switch_to.default_content()


@pytest.mark.parametrize("objectives", [1, 3, 6])
def test_a_graph_without_coordinates_has_no_map(browser, show, objectives):
    front = mosp.solve(generators.grid(6, objectives=objectives), 0, 35)
    show(front.to_html(details=True))
    assert not all_of(browser, "#map")[0].is_displayed()
    if objectives > 1:
        all_of(browser, "#previous")[0].click()
    assert texts(browser, "#path")[0].endswith(": " + " > ".join(map(str, front.paths[-1])))


def test_an_empty_front_says_so(browser, show):
    show(mosp.solve(mosp.Graph([0], [1], [1]), 1, 0).to_html())
    until_text(browser, "body", "No path")


def test_a_long_front_is_thinned_evenly_and_says_so(cli, tmp_path):
    mosp.write_dimacs(generators.diamonds(17), tmp_path / "g.gr")
    page = tmp_path / "front.html"
    assert cli("solve", tmp_path / "g.gr", "--start", 0, "--goal", 51, "--plot", page)[0] == 0
    data = json.loads(re.search('application/json">(.*?)</script>', page.read_text("utf-8"))[1])
    shown = [solution["index"] for solution in data["solutions"]]
    assert "2,000 of 131,072" in data["notes"][0]
    assert (len(set(shown)), shown[0], shown[-1]) == (2000, 0, 131_071)
    assert max(b - a for a, b in pairwise(shown)) < 3 * 131_072 / 2000
