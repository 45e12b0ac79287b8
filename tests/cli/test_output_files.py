import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support.commands import COMMAND, case, process, sayso, write

LEAK = "protocol leak\nconst c\n"


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_each_attack_gets_a_file_even_when_names_would_collide(tmp_path):
    text = LEAK + "secret a: c\nsecret A: c\nsecret a': c\n"
    (tmp_path / "other").mkdir()
    models = [write(tmp_path, "m.sayso", text), write(tmp_path / "other", "m.sayso", text)]
    out = sayso("verify", *models, "--save-attacks", tmp_path / "new" / "folder").out
    saved = list((tmp_path / "new" / "folder").iterdir())
    assert len({path.name.lower() for path in saved}) == 6
    assert all(f"Saved as {path}\n" in out for path in saved)
    assert all(sayso("replay", models[0], path).code == 0 for path in saved)


def test_attack_files_have_plain_names_of_bounded_length(tmp_path):
    model = write(tmp_path, "-my model; $x..sayso", LEAK + f"secret {'é' * 200}: c\n")
    sayso("verify", model, "--save-attacks", tmp_path / "out")
    assert names_in(tmp_path / "out") == [f"my_model_x.{'é' * 50}.json"]


def test_running_again_reuses_the_names(tmp_path):
    for _ in range(2):
        sayso("verify", case("nspk"), "--save-attacks", tmp_path)
    assert names_in(tmp_path) == ["nspk.agreement.json", "nspk.responder_nonce.json"]


def test_an_attack_never_replaces_a_model(tmp_path):
    text = LEAK + "secret a: c\n"
    models = [write(tmp_path, "m.sayso", text), write(tmp_path, "m.a.json", text)]
    sayso("verify", *models, "--save-attacks", tmp_path)
    assert Path(models[1]).read_text() == text
    assert "m.a.2.json" in names_in(tmp_path)


@pytest.mark.parametrize(
    ("option", "path"),
    [("--html", "missing/r.html"), ("--html", "."), ("--html", "file/r.html"), ("--save-attacks", "file")],
)
def test_an_unwritable_path_is_refused_before_any_verdict(tmp_path, option, path):
    write(tmp_path, "file", "")
    result = sayso("verify", case("echo"), option, tmp_path / path)
    assert (result.code, result.out) == (2, "")
    assert "cannot write here" in result.err


@pytest.mark.parametrize("target", ["main.txt", "./main.txt", "link.html", "part.h", "unnamed.sayso"])
def test_the_report_never_replaces_a_model(tmp_path, target):
    write(tmp_path, "part.h", "usertype Key;\n")
    write(tmp_path, "unnamed.sayso", LEAK)
    main = write(tmp_path, "main.txt", 'include "part.h";\nprotocol p(I) { role I { claim(I, Alive); } }\n')
    (tmp_path / "link.html").symlink_to(main)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = sayso("verify", main, "--html", f"{tmp_path}/{target}")
    assert (result.code, result.out) == (2, "")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    write(tmp_path, "file", "")
    sayso("replay", case("echo"), tmp_path / "file", "--save", tmp_path / "out.json")
    assert names_in(tmp_path) == ["file"]


def with_small_files(*arguments):
    command = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", *COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"})


def test_files_that_cannot_be_written_cost_no_verdict_and_no_earlier_file(tmp_path):
    earlier = [Path(write(tmp_path, name, "earlier")) for name in ("echo.nonce.json", "r.html")]
    done = with_small_files("verify", case("echo"), case("nsl"), "--save-attacks", tmp_path, "--html", earlier[1])
    assert done.returncode == 2
    assert "Summary: 1 attack" in done.stdout and "proved" in done.stdout
    assert all(f"{path}: error: cannot" in done.stderr for path in earlier)
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(earlier, "earlier")


@pytest.fixture(params=["--html", "--save-attacks", "--save"])
def writer(request, tmp_path):
    """A command, the path that it writes, and how the whole text ends."""
    (tmp_path / "out").mkdir()
    path = tmp_path / "out" / "echo.nonce.json"
    if request.param == "--html":
        return ["verify", case("echo"), "--html", path], path, "</html>"
    if request.param == "--save-attacks":
        return ["verify", case("echo"), "--save-attacks", path.parent], path, "]}"
    sayso("verify", case("echo"), "--save-attacks", tmp_path)
    return ["replay", case("echo"), tmp_path / path.name, "--save", path], path, "]}"


@pytest.mark.parametrize("exists", [False, True])
def test_every_writer_follows_a_link_and_keeps_the_permissions(writer, tmp_path, exists):
    (command, path, ending), target = writer, tmp_path / "target"
    if exists:
        target.touch(0o600)
    path.symlink_to("../target")
    assert sayso(*command).err == ""
    assert path.is_symlink()
    assert target.read_text().strip().endswith(ending)
    assert not exists or target.stat().st_mode & 0o777 == 0o600


def test_every_writer_writes_straight_into_a_pipe(writer):
    command, path, ending = writer
    os.mkfifo(path)
    with ThreadPoolExecutor(1) as thread:
        read = thread.submit(subprocess.check_output, ["cat", path], text=True, timeout=60)
        assert process(*command).err == ""
    assert read.result().strip().endswith(ending)
    assert path.is_fifo()


def test_a_page_sent_to_redirected_output_comes_between_the_other_lines(tmp_path):
    with open(tmp_path / "log", "wb") as log:
        process("verify", case("echo"), "--html", "/dev/stdout", stdout=log)
    text = (tmp_path / "log").read_text()
    assert text.startswith(case("echo"))
    assert text.index("Summary:") < text.index("</html>") < text.index("Report written")
