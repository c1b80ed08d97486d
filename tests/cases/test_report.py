"""report.html in a real browser."""

import json
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import Select, WebDriverWait

from oceans import HUMP_WIDTH, LEVEL, OCEAN, SPEED, distance_from_source
from tarn_tools.runs import CASES, as_options, call, study

NAMES = ["<script>", "=1+1", "</script><img src=x onerror=alert(1)>"]

PUMPED = "time,flow\n0.5,0.2\n1,0.3\n"

BASIN = """
subsection Domain
  set Upper corner = 60, 40
  set Cells        = 60, 40
end
subsection Physics
  set Bed = -4 + 0.1*x + 0.02*y
end
subsection Initial state
  set Surface = exp(-((x-15)^2 + (y-12)^2)/30)
end
subsection Time
  set End = 4
end
subsection Output
  set Formats  = csv, vtu, report
  set Interval = 1
  set Sections = cut: 20, 0, 20, 40
end
"""


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage",
                 "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    """Opens a folder's report. None may log an error, or ask for anything but itself."""
    def show(folder, width=1200):
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False})
        browser.get((folder / "report.html").as_uri())
        WebDriverWait(browser, 60).until(lambda _: find(browser, "main[aria-busy=false]"))
        return browser

    browser.get("about:blank")
    browser.get_log("performance")
    yield show
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = {event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"}
    assert {url.rsplit("/", 1)[-1] for url in urls
            if not url.startswith("data:")} == {"report.html"}


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def change_map(browser, action):
    def picture():
        return browser.execute_script("return document.getElementById('map').toDataURL()")
    before = picture()
    action()
    WebDriverWait(browser, 30).until(lambda _: picture() != before)


def read_map(browser, right, down):
    webdriver.ActionChains(browser).move_to_element_with_offset(
        find(browser, "#map")[0], right, down).perform()
    return find(browser, "#readout")[0].text.replace("−", "-")


def lines_of(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(canvas => Chart.getChart(canvas)"
        ".data.datasets.map(line => line.data.map(point => [point.x, point.y])))", selector)


def coloured_box(browser, colour):
    """The left, top, right and bottom of the map's pixels of one colour."""
    return browser.execute_script(
        "const map = document.getElementById('map'), xs = [], ys = [];"
        "const {data} = map.getContext('2d').getImageData(0, 0, map.width, map.height);"
        "for (let p = 0; 4 * p < data.length; ++p)"
        "  if (arguments[0].every((part, c) => data[4 * p + c] === part)) {"
        "    xs.push(p % map.width); ys.push(Math.floor(p / map.width)); }"
        "return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]", colour)


def test_structures_are_drawn_and_plotted(run, write, page):
    result = run(write("basin.prm", BASIN), {
        "Structures/Culverts": "pipe: 25.5, 30.5, 35.5, 30.5, diameter=0.5",
        "Structures/Pumps": "<b>: 25.5, 4.5, 35.5, 4.5, flow=0.25", "Time/End": 1,
        "Output/Observations": f"<b>: file: {write('pump.csv', PUMPED)}"})
    browser = page(result.folder)
    pipe, pump = coloured_box(browser, [0x7a, 0x1f, 0xa2]), coloured_box(browser, [0, 0x70, 0x3c])
    # They start at one x, and are 10 m long and 26 m apart. Their names make them look longer.
    metre = (pump[1] + pump[3] - pipe[1] - pipe[3]) / 2 / 26
    assert pipe[0] == pytest.approx(pump[0], abs=2) and 10 < (pipe[2] - pipe[0]) / metre < 14
    assert {title.text for title in find(browser, "#structures h3")} == {"pipe", "<b>"}
    differences = lines_of(browser, "#structures .low canvas")[0][0]
    assert np.array(differences) == pytest.approx(np.array([[0.5, 0.05], [1, -0.05]]))


def test_the_map_follows_the_slider_and_gives_the_values(run, write, page):
    result = run(write("basin.prm", BASIN), ranks=2)
    browser, final = page(result.folder), result.grids()
    menu = Select(find(browser, "#maps select")[0])
    change_map(browser, lambda: menu.select_by_visible_text("Depth"))

    for offset in ((-200, 90), (-30, -150)):
        depth, bed, x, y = map(float, re.findall(r"-?[\d.]+", read_map(browser, *offset)))
        assert (x < 30, y < 20) == (True, offset[1] > 0)
        assert depth == pytest.approx(final["depth"][int(y), int(x)], rel=0.011)
        assert bed == pytest.approx(final["bed"][int(y), int(x)], abs=1e-3)
    assert read_map(browser, 350, 0).startswith("Dry")

    change_map(browser, lambda: find(browser, "#time")[0].send_keys(webdriver.Keys.HOME))
    assert find(browser, "#maps output")[0].text == "t = 0 s"
    for layer in range(1, 7):
        change_map(browser, lambda: menu.select_by_index(layer))
    _, (steps,), (shares,) = lines_of(browser, "#history canvas")
    assert steps[0][1] == pytest.approx(0.6 / np.sqrt(2 * 9.81 * 3.94), rel=0.02)
    assert all(70 < share <= 100 for _, share in shares[1:-1])


def test_names_stay_text_and_measurements_are_compared(run, write, page):
    gauges = "; ".join(f"{name}: {5 + n}, 12" for n, name in enumerate(NAMES))
    case = write("basin.prm", BASIN)
    truth = run(case, {"Output/Gauges": gauges}).table("gauges")
    rows = zip(truth["time"], truth["<script>.surface"] - 0.25)
    write("seen.csv",
          "time,<script>\n" + "".join(f"{time},{level}\n" for time, level in rows) + "9,\n")
    result = run(case, {"Output/Gauges": gauges, "Output/Observations": "file: seen.csv",
                        "Output/Title": NAMES[2]})
    browser = page(result.folder, width=360)
    assert [title.text for title in find(browser, "#gauges h3")] == NAMES
    assert find(browser, "h1")[0].text == NAMES[2] and not find(browser, "img")
    assert "Straight lines bridge" in find(browser, "#warnings")[0].text
    (computed, measured), (differences,), *_ = lines_of(browser, "#gauges canvas")
    np.testing.assert_allclose(np.subtract(computed, measured)[:, 1], 0.25, atol=1e-6)
    assert {value for _, value in differences} == {0.25}
    assert [cell.text for cell in find(browser, "#gauges td")][3:6] == 3 * ["0.25"]
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")

    assert "'=1+1.depth" in result.table("gauges") and "<script>.depth" in result.table("gauges")
    assert result.summary["warnings"] and ElementTree.parse(result.folder / "solution.pvd")


def test_an_ocean_opens_on_its_heights_above_rest(pose, write, page):
    write("buoy.csv", "time,surface\n0,3\n3600,3.25\n7200,3\n")
    result = pose({**OCEAN, "Output/Formats": "csv, report", "Output/Maxima": "true",
                   "Output/Gauges": "buoy: -165, 35",
                   "Output/Observations": "buoy: file: buoy.csv"})
    browser = page(result.folder)
    menu = Select(find(browser, "#maps select")[0])
    assert menu.first_selected_option.text == "Greatest height above rest"
    assert "level of rest is 3 m" in find(browser, "#maps .note")[0].text
    assert "1° (87.6 × 111 km)" in find(browser, ".facts")[0].text

    def check_values(expected, tolerance):
        for offset in ((10, -40), (-100, 60), (130, 20)):
            value, x, side, y = re.fullmatch(
                r"[\w ]+ (\S+) m, bed -3,997 m at (.*)°([EW]), (.*)°N",
                read_map(browser, *offset)).groups()
            cell = int(float(y)) - 10, int(float(x) if side == "E" else 360 - float(x)) - 140
            assert float(value) == pytest.approx(expected[cell] - LEVEL, rel=0.011, abs=tolerance)

    check_values(result.grids("maxima")["max_surface"], 1e-5)
    change_map(browser, lambda: menu.select_by_visible_text("Surface above rest"))
    check_values(result.grids()["surface"], 5e-4)
    assert find(browser, "#maps output")[0].text == "t = 2.5 h"
    change_map(browser, find(browser, "#maps [type=checkbox]")[0].click)
    (_, measured), _ = lines_of(browser, "#gauges canvas")
    assert measured == [[0, 3], [1, 3.25], [2, 3]]


@pytest.mark.parametrize("height, stated", [("", "1 cm"), (0.02, "2 cm")])
def test_travel_times_are_distances_over_the_wave_speed(pose, page, height, stated):
    browser = page(pose({**OCEAN, "Output/Formats": "report",
                         "Output/Arrival height": height}).folder)
    assert f"moved by {stated}," in find(browser, "#maps .note")[0].text
    coast, isochrones = browser.execute_script("""
        const data = JSON.parse(document.getElementById("data").textContent);
        const map = await SeaMap.make(document.createElement("section"), data, data.sea,
                                      await unpack(data.bed, data.grid));
        return [map.coast, map.isochrones];""")
    assert [{140.5 + i for i, _ in line} for line in coast] == [{225}]
    by_label = {one["label"]: one["lines"] for one in isochrones}
    for minutes in (60, 90, 120):
        (ring,) = by_label[f"{minutes} min"]
        assert ring[0] == ring[-1]
        # The hump's foot leads its crest, by the same distance in every direction.
        lead = distance_from_source(*(np.array(ring) + [140.5, 10.5]).T) - SPEED * 60 * minutes
        assert 1.3 * HUMP_WIDTH < lead.min() and lead.max() < 2.2 * HUMP_WIDTH
        assert np.ptp(lead) < 0.3 * HUMP_WIDTH


def test_a_surge_opens_without_travel_times(pose, page):
    browser = page(pose({**OCEAN, "Output/Formats": "report", "Physics/Wind x": 20,
                         "Time/End": 1000}).folder)
    (toggle,) = find(browser, "#maps [type=checkbox]")
    assert toggle.is_displayed() and not toggle.is_selected()


def test_profiles_in_1d(run, page):
    result = run("verification/ritter.prm", {"Output/Formats": "csv, report"})
    browser = page(result.folder)
    (_, surface), (discharge,) = lines_of(browser, "#profiles canvas")
    final = result.table()
    np.testing.assert_allclose(np.transpose(surface), [final["x"], final["surface"]], atol=5e-7)
    np.testing.assert_allclose(np.transpose(discharge)[1], final["discharge_x"], atol=5e-8)
    assert int(find(browser, "#time")[0].get_attribute("max")) == 40


def test_a_study(tmp_path, page):
    results = study(CASES / "verification/ritter.prm", tmp_path,
                    {"Domain/Cells": [50, 100], "Scheme/Method": ["hweno", "muscl"]})
    by_cells, by_time = lines_of(page(tmp_path), "#errors canvas")
    summaries = [result.summary for result in results[1::2]]
    assert by_cells[1] == [[s["cells"], s["errors"]["surface"]["l1"]] for s in summaries]
    assert [point[0] for point in by_time[1]] == [s["stepping_seconds"] for s in summaries]


def test_a_study_of_scenarios(tmp_path, write, page):
    write("seen.csv", "time,g\n0,1\n0.1,2\n")
    table = write("runs.csv", "name,Initial state/Surface\n" + "".join(
        f"{name},{level}\n" for name, level in zip(NAMES, (-3, 0.5, 1))))
    call(["study", write("basin.prm", BASIN), "--table", table, *as_options(
        {"Time/End": 0.1, "Output/Gauges": "g: 2, 2", "Output/Observations": "file: seen.csv"})])
    browser = page(tmp_path / "output")
    assert [cell.text for cell in find(browser, "#runs td:first-child")] == NAMES
    measured, *computed = lines_of(browser, "#gauges canvas")[0]
    assert measured == [[0, 1], [0.1, 2]]
    assert [line[-1][1] for line in computed] == pytest.approx([-3, 0.5, 1])
    # The bed in the middle is at -0.6 m.
    assert "flood it 66.7 %" in read_map(browser, 0, 0)


def test_noise_in_many_frames_stays_small(run, write, page):
    result = run(write("basin.prm", BASIN), {
        "Domain/Cells": "600, 400", "Initial state/Surface": "5 + sin(1e4*x*y)", "Time/End": 1e-3,
        "Output/Interval": 2.5e-5, "Output/Formats": "report", "Scheme/Method": "muscl"})
    assert (result.folder / "report.html").stat().st_size < 9e6
    browser = page(result.folder)
    assert 5 < int(find(browser, "#time")[0].get_attribute("max")) < 40
    assert find(browser, "#maps output")[0].text == "t = 0.001 s"
