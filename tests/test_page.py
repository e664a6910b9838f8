"""The page of a front, as a browser shows it."""

import json
import re
import shutil
from itertools import pairwise

import networkx as nx
import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

import mosp_mvh as mosp
from mosp_mvh import generators

NASTY = ["</script><img src=x onerror=alert(1)>", "<b>{{data}}</b> & $x$"]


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

    yield show
    assert browser.get_log("browser") == []


@pytest.fixture
def front():
    """Three routes, by way of y = 1, 2 and 3."""
    G = nx.DiGraph()
    G.add_nodes_from([(NASTY[0], {"x": 0, "y": 0}), ("goal", {"x": 4, "y": 0})])
    for y, costs in enumerate([(1, 90), (4, 30), (9, 10)], 1):
        G.add_node(y, x=2, y=y)
        nx.add_path(G, [NASTY[0], y, "goal"], **dict(zip(NASTY, costs, strict=True)))
    return mosp.solve(mosp.from_networkx(G, NASTY), NASTY[0], "goal")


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


def test_pointing_lights_a_route_and_a_range_filters_both(browser, show, front):
    show(front.to_html())
    dots = all_of(browser, "#tradeoffs .point")
    webdriver.ActionChains(browser, 0).move_to_element(dots[1]).perform()
    until_text(browser, "#chosen", "Solution 1")
    ring, route = (box(browser, each) for each in all_of(browser, "#ring, #route"))
    assert ring == pytest.approx(box(browser, dots[1]), abs=1)
    assert route[2] == pytest.approx(2 / 4, abs=0.02)
    assert [cell.text for cell in all_of(browser, "tbody .value")] == ["8", "60"]

    most = all_of(browser, "input[type=number]")[3]
    most.clear()
    most.send_keys("60")
    until_text(browser, "#count", "2 of 3")
    assert shown_costs(browser) == [60, 20]
    assert heights(browser) == {0, 2, 3}
    all_of(browser, "#reset")[0].click()
    until_text(browser, "#count", "3 of 3")


def test_a_dragged_box_filters(browser, show, front):
    show(front.to_html())
    drag = webdriver.ActionChains(browser, 0).move_to_element_with_offset(
        all_of(browser, "#tradeoffs .point")[1], -25, -25
    )
    drag.click_and_hold().move_by_offset(25, 25).move_by_offset(25, 25).release().perform()
    until_text(browser, "#count", "1 of 3")
    assert shown_costs(browser) == [60]


def test_names_stay_text(browser, show, front):
    show(front.to_html())
    assert [title.text for title in all_of(browser, ".xtitle, .ytitle")] == NASTY
    assert [name.text for name in all_of(browser, "tbody th")] == NASTY
    assert all_of(browser, "#path")[0].text == f"{NASTY[0]} > 1 > goal"
    assert all_of(browser, "img, b") == []


def test_a_notebook_shows_the_page(browser, show, front):
    show(f'<meta charset="utf-8">{front.to_html()._repr_html_()}')
    browser.switch_to.frame(0)
    until_text(browser, "#count", "3 of 3")
    browser.switch_to.default_content()


@pytest.mark.parametrize("objectives", [1, 3, 6])
def test_a_graph_without_coordinates_has_no_map(browser, show, objectives):
    front = mosp.solve(generators.grid(5, objectives=objectives), 0, 24)
    show(front.to_html())
    assert len(all_of(browser, "#tradeoffs .point")) == len(front)
    assert not all_of(browser, "#map")[0].is_displayed()
    all_of(browser, "#previous")[0].click()
    assert all_of(browser, "#path")[0].text == " > ".join(map(str, front.paths[-1]))


def test_an_empty_front_says_so(browser, show):
    show(mosp.solve(mosp.Graph([0], [1], [1]), 1, 0).to_html())
    until_text(browser, "body", "No path")


def test_a_long_front_is_thinned_evenly_and_says_so(cli, tmp_path):
    mosp.write_dimacs(generators.diamonds(17), tmp_path / "g.gr")
    page = tmp_path / "front.html"
    assert cli("solve", tmp_path / "g.gr", "--start", 0, "--goal", 51, "--plot", page)[0] == 0
    data = json.loads(re.search('application/json">(.*?)</script>', page.read_text("utf-8"))[1])
    shown = [solution["index"] for solution in data["solutions"]]
    assert "2,000 of 131,072" in data["note"]
    assert (len(set(shown)), shown[0], shown[-1]) == (2000, 0, 131_071)
    assert max(b - a for a, b in pairwise(shown)) < 3 * 131_072 / 2000
