"""The manual is true: its models load, its commands print what it shows, its Python runs and its links lead somewhere.

Each page is followed from top to bottom in a scratch folder that has copies of examples/, tests/cases/ and
tests/probes/. What happens to a fenced block depends on its language:

sayso, spdl  With a line `protocol NAME`, it is saved as NAME.sayso or NAME.spdl and must load, unless a later command
             shows its error. Without one it is a fragment, and is left alone.
console      Each `$ sayso ...` is run and must print the lines below it. A line `...` stands for lines left out. Times
             may differ, and so may the order of verdicts, which are printed as they are settled.
             `$ grep -v WORD FILE > COPY` is carried out too.
sh           If it has only `sayso` commands, they are run and must not be refused. Any other is left alone.
python       It is run, with the names of the page's earlier snippets.
"""

import glob
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from support.commands import process
from support.commands import sayso as run_sayso

import sayso

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())

FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SAYSO = re.compile(r"(\S*/)?sayso ")
DROP_LINES = re.compile(r"grep -v (\w+) (\S+) > (\S+)")
PASSAGE_BREAK = re.compile(r"^ *\.\.\.\n|^\n|^(?=  (?:attack|safe|proved|unreached|unknown|reached) )", re.MULTILINE)


def run(command):
    """One `sayso` command, which may end in `> FILE` or be piped into another."""
    words = shlex.split(command, comments=True)[1:]
    if "|" in words:
        pipe = words.index("|")
        return process(*words[pipe + 2 :], stdin=run_sayso(*words[:pipe]).out.encode())
    if words[-2:-1] == [">"]:
        result = run_sayso(*words[:-2])
        Path(words[-1]).write_text(result.out, encoding="utf-8")
        return replace(result, out="")
    return run_sayso(*(match for word in words for match in sorted(glob.glob(word)) or [word]))


def without_times(text):
    return re.sub(r"\b\d+(\.\d+)? ?m?s\b", "TIME", text)


def without_lines(word, text):
    return "".join(line for line in text.splitlines(keepends=True) if word not in line)


def agrees(shown, printed):
    shown, printed = without_times(shown), without_times(printed)
    if not all(f"\n{passage}" in f"\n{printed}" for passage in PASSAGE_BREAK.split(shown)):
        return False
    return "..." in shown.split() or sorted(filter(None, shown.split("\n"))) == sorted(
        filter(None, printed.split("\n"))
    )


def save_model(language, text, rest_of_page):
    if named := re.search(r"^protocol (\w+)", text, re.MULTILINE):
        path = Path(f"{named[1]}.{language}")
        path.write_text(text, encoding="utf-8")
        if not re.search(rf"^{re.escape(path.name)}:\d+:\d+: error", rest_of_page, re.MULTILINE):
            sayso.lint(path)


def check_transcript(text):
    for entry in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE):
        command, _, shown = entry.partition("\n")
        if SAYSO.match(command):
            result = run(command)
            assert agrees(shown, result.out + result.err), f"$ {command}\n{result.out}{result.err}"
        elif dropping := DROP_LINES.fullmatch(command):
            word, source, copy = dropping.groups()
            Path(copy).write_text(without_lines(word, Path(source).read_text(encoding="utf-8")), encoding="utf-8")


def check_script(text):
    lines = text.replace("\\\n", "").replace(" && ", "\n").splitlines()
    commands = [line for line in lines if line and not line.startswith("#")]
    if all(SAYSO.match(command) for command in commands):
        for command in commands:
            result = run(command)
            assert result.code in (0, 1, 3), f"$ {command}\n{result.err}"


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors(target))


@every_page
def test_models_commands_and_snippets_work_as_shown(page, tmp_path, monkeypatch):
    for folder in ("examples", "tests/cases", "tests/probes"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for block in FENCE.finditer(text):
        language, body = block.groups()
        if language in ("sayso", "spdl"):
            save_model(language, body, text[block.end() :])
        elif language == "console":
            check_transcript(body)
        elif language == "sh":
            check_script(body)
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)


@every_page
def test_relative_links_resolve(page):
    links = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    assert [link for link in links if ":" not in link and not resolves(page, link)] == []


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("f\n  attack    a\n    1. x\n    2. y\n  safe      b in 3 s\n", True),
        ("f\n  safe      b in 0.1 s\n  attack    a\n    1. x\n    2. y\n", True),
        ("...\n    2. y\n...\n", True),
        ("f\n  attack    a\n    2. y\n    1. x\n  safe      b in 3 s\n", False),
        ("f\n  attack    a\n    1. x\n    2. y\n", False),
        ("...\n  safe      a\n", False),
        ("", False),
    ],
)
def test_a_transcript_may_differ_only_in_times_gaps_and_the_order_of_verdicts(shown, expected):
    assert agrees(shown, "f\n  attack    a\n    1. x\n    2. y\n\n  safe      b in 2.5 s\n") == expected
