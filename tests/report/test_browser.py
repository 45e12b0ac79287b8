"""The page as headless Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support.commands import case, write
from support.pages import HOSTILE, HOSTILE_NAME, page_of

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
MEASURE = """<script>
const inside = (a, b) => a.left > b.left - 1 && a.right < b.right + 1 && a.top > b.top - 1 && a.bottom < b.bottom + 1;
const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
const area = element => element.getBoundingClientRect();
document.querySelectorAll("details").forEach(details => details.open = true);
const found = {title: document.title, charts: 0, clipped: [], overlapping: []};
for (const chart of document.querySelectorAll("svg")) {
  found.charts++;
  for (const text of chart.querySelectorAll("g text"))
    if (!inside(area(text), area(text.parentNode.querySelector("rect")))) found.clipped.push(text.textContent);
  const things = [...chart.querySelectorAll("g, .arrow, .mark")];
  things.forEach((thing, index) => {
    if (!inside(area(thing), area(chart))) found.clipped.push(thing.outerHTML);
    for (const other of things.slice(index + 1))
      if (meet(area(thing), area(other))) found.overlapping.push(thing.outerHTML);
  });
}
found.sideways = document.documentElement.scrollWidth - document.documentElement.clientWidth;
document.body.innerHTML = "<pre id=found></pre>";
document.getElementById("found").textContent = JSON.stringify(found);
</script>"""


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if browser is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on PATH")
    folder = tmp_path_factory.mktemp("browser")
    models = map(case, ["foo", "three_ranges", "onion", "two_elections", "nspk"])
    exchange = Path(__file__).parents[2] / "examples" / "naxos.sayso"
    passport = exchange.parent / "privacy" / "passport.sayso"
    page = page_of(folder, *models, exchange, passport, write(folder, HOSTILE_NAME, HOSTILE))
    # Without the page's ban on scripts the measurements can run, and so would anything that a model slipped in.
    text = re.sub("<meta http-equiv[^>]*>", "", page.read_text(encoding="utf-8"))
    page.write_text(text.replace("</body>", MEASURE + "</body>"), encoding="utf-8")
    command = [browser, *FLAGS.split(), "--window-size=1000,800", f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    dom = subprocess.run([*command, page.as_uri()], capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search('<pre id="found">(.*?)</pre>', dom, re.S)[1]))


def test_nothing_in_a_chart_overlaps_or_is_clipped(measured):
    assert measured["charts"] >= 9
    assert measured["clipped"] == []
    assert measured["overlapping"] == []


def test_long_names_do_not_widen_the_page(measured):
    assert measured["sideways"] == 0


def test_no_script_from_a_model_runs(measured):
    assert measured["title"] == "Sayso: 8 files"
