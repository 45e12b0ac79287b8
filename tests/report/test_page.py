from html.parser import HTMLParser

import pytest
from support.commands import case, write
from support.pages import ATTACK_ON_MARKUP, HOSTILE, HOSTILE_NAME, page_of


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.text, self.by_id = [], "", {}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.elements.append({"tag": tag, "text": "", **dict(attributes)})
        if "id" in self.elements[-1]:
            assert self.by_id.setdefault(self.elements[-1]["id"], self.elements[-1]) is self.elements[-1]

    def handle_data(self, data):
        self.text += data
        if self.elements:
            self.elements[-1]["text"] += data

    def having(self, name):
        return [element for element in self.elements if name in element.get("class", "").split()]


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    models = map(case, ["foo", "three_ranges", "two_elections_signed", "dead_end"])
    return Page(page_of(folder, *models, write(folder, HOSTILE_NAME, HOSTILE), write(folder, "bad.sayso", "<b>")))


def test_the_page_needs_nothing_else_and_every_link_has_its_target(everything):
    assert not [e for e in everything.elements if e["tag"] in ("script", "link", "img", "iframe") or "src" in e]
    links = [element["href"] for element in everything.elements if "href" in element]
    assert len(links) > 50
    assert all(link.startswith("#") and link[1:] in everything.by_id for link in links)


def test_model_text_stays_text(everything):
    assert ATTACK_ON_MARKUP in everything.text
    assert HOSTILE_NAME in everything.text
    assert r'{{ 7 * 7 }} &amp; "\x1b\u202e' in everything.text
    assert not [element for element in everything.elements if "onerror" in element or element["tag"] == "b"]


def test_verdicts_come_with_bound_logic_and_caveats(everything):
    for text in [
        "broken with 3 sessions (bound 4), core logic",
        "no run gets here within 4 sessions, core logic",
        "falls in the extended logic",
        "in the extended logic only",
        "This file could not be verified.",
    ]:
        assert text in everything.text


def test_a_chart_has_a_lane_for_each_session_and_the_intruder_and_an_arrow_for_each_message(tmp_path):
    page = Page(page_of(tmp_path, case("three_ranges")))
    assert (len(page.having("lane")), len(page.having("arrow")), len(page.having("made"))) == (4, 6, 3)


def test_steps_link_to_their_source_lines(tmp_path):
    page = Page(page_of(tmp_path, case("two_elections")))
    lines = [page.by_id[mark["href"][1:]]["text"].split()[0] for mark in page.having("mark")]
    assert lines == ["send", "send", "secret"]


def test_what_the_intruder_made_has_a_proof_and_what_it_forwarded_has_none(tmp_path):
    page = Page(page_of(tmp_path, case("nspk"), "--goal", "agreement"))
    assert (len(page.having("made")), len(page.having("proof"))) == (2, 2)
    assert {"known", "destruct", "compose"} == {rule["text"].strip() for rule in page.having("rule")}


def test_a_goal_that_holds_comes_with_a_run_that_reaches_it(tmp_path):
    page = Page(page_of(tmp_path, case("nsl")))
    assert (len(page.having("reach")), len(page.having("chart")), page.having("attack")) == (3, 3, [])
