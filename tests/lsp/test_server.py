"""The server as an editor meets it. Most tests share one server, each with a file of its own."""

from pathlib import Path

import psutil
import pytest
import pytest_asyncio
from lsprotocol.types import DiagnosticSeverity as Severity
from support.commands import ENDLESS_BOUND, QUICK_ATTACK_THEN_ENDLESS, case
from support.editing import editing, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

NOTES = """protocol notes
role Sender(A, B) {
    fresh kept, told'
    send aenc(kept, pk(B)), told'
    secret holds: kept
    secret falls: told'
}
"""
INCLUDING = """include "parts/message.inc";
protocol p(I,R) {
  role I { fresh n: Nonce; send_1(I,R, message); claim_c(I, Secret, n); }
  role R { var n: Nonce; recv_1(I,R, message); }
}
"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def shared():
    async with editing() as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="module")
async def editor(shared):
    yield shared
    shared.configure(sessions=5, timeout=60)


async def test_each_verdict_stands_on_its_goal_with_the_story_on_hover(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", NOTES)
    holds, falls = await buffer.mark("^proved", "holds"), await buffer.mark("^attack", "falls")
    assert (holds.severity, holds.range.start) == (Severity.Information, buffer.at("secret holds"))
    assert (falls.severity, falls.range.start) == (Severity.Error, buffer.at("secret falls"))
    assert [(hint.position.line, hint.label) for hint in await buffer.hints()] == [
        (4, holds.message),
        (5, falls.message),
    ]
    assert "told'#1" in await buffer.hover("falls")
    buffer.close()
    await until(lambda: not buffer.marks)


async def test_an_edit_takes_the_verdicts_away_until_the_next_save(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", NOTES)
    await buffer.mark("^proved", "holds")
    buffer.replace("aenc(kept, pk(B))", "kept")
    assert await buffer.hover("holds") == ""
    assert not buffer.marks
    assert not await buffer.hints()
    buffer.save()
    await buffer.mark("^attack", "holds")
    buffer.close()


async def test_errors_and_warnings_follow_the_unsaved_text(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", NOTES)
    buffer.replace("send aenc(kept", "fresh 𝑥 send 𝑥, \u200baenc(kpet")
    error = await buffer.mark("kpet")
    assert (error.severity, error.range.start, error.range.end) == (
        Severity.Error,
        buffer.at("kpet"),
        buffer.at(", pk"),
    )
    assert "help: " in error.message
    buffer.replace(buffer.text, "protocol empty role R(A) { send A }")
    assert (await buffer.mark("no goals")).severity == Severity.Warning
    assert len(buffer.marks) == 1
    buffer.close()


async def test_a_caveat_makes_a_warning_of_a_goal_that_holds(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", Path(case("misleading/token_api")).read_text(encoding="utf-8"))
    mark = await until(lambda: next((mark for mark in buffer.marks if mark.message.startswith("safe")), None))
    assert mark.severity == Severity.Warning
    assert mark.message.startswith("safe, with 1 caveat: no attack within 5 sessions")
    assert "past the bound" in mark.message
    buffer.close()


async def test_a_verdict_names_its_losses_and_follows_the_bound(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", NOTES.replace("holds: kept", "holds: kept despite later sk(B)"))
    await buffer.mark(r"^attack, despite later sk\(B\).*bound 5", "holds")
    editor.configure(sessions=0)
    await until(lambda: any("sessions must be" in shown.message for shown in editor.client.messages))
    editor.configure(sessions=2)
    await buffer.mark("bound 2", "holds")
    buffer.close()


async def test_an_included_file_is_found_beside_the_model_and_followed_as_it_changes(editor, tmp_path):
    part = tmp_path / "ä b" / "parts" / "message.inc"
    part.parent.mkdir(parents=True)
    buffer = editor.open(tmp_path / "ä b" / "m.spdl", INCLUDING)
    await buffer.mark("no file")
    part.write_text("\nmacro message = {n}pk(R);")
    await buffer.mark("^proved", "p,I,Secret_c")
    found = await buffer.definition("message);")
    assert (found.uri, found.range.start.line, found.range.start.character) == (part.as_uri(), 1, 6)
    part.write_text("macro message = n;")
    await buffer.mark("^attack", "p,I,Secret_c")
    part.write_text("macro message = ;;;")
    error = await buffer.mark("^message.inc:1:")
    assert error.range.start == buffer.at('"parts')
    assert error.related_information[0].location.uri == part.as_uri()
    assert not any(mark.code for mark in buffer.marks)
    buffer.close()


async def test_names_are_served_while_the_text_has_an_error(editor, tmp_path):
    buffer = editor.open(tmp_path / "m.sayso", NOTES.replace("send aenc(kept, pk(B)), told'", "send ((kept, told'"))
    assert (await buffer.definition("kept, told'\n    secret")).range.start == buffer.at("kept")
    assert "fresh name of role Sender" in await buffer.hover("kept, told'\n    secret")
    edit = (await buffer.completions("\n    secret holds"))["told'"].text_edit
    assert (edit.range.start, edit.range.end) == (buffer.at("told'\n    secret"), buffer.at("\n    secret holds"))
    buffer.close()


async def test_an_endless_search_blocks_nothing_and_ends_with_an_edit_or_the_time_out(editor, tmp_path):
    editor.configure(sessions=ENDLESS_BOUND, timeout=0)
    buffer = editor.open(tmp_path / "m.sayso", QUICK_ATTACK_THEN_ENDLESS)
    await buffer.mark("^attack", "leaked")
    assert "searching" in await buffer.hover("hard")
    (search,) = editor.workers()
    buffer.replace("counter", "timer")
    await until(lambda: not search.is_running())
    editor.configure(timeout=1)
    buffer.save()
    mark = await until(
        lambda: next((m for m in buffer.marks if m.code in ("hard", "(all goals)") and "ran out" in m.message), None)
    )
    assert (mark.severity, mark.message.partition(":")[0]) == (Severity.Warning, "unknown")
    buffer.close()


async def test_a_search_that_dies_leaves_its_goals_unknown(editor, tmp_path):
    editor.configure(sessions=ENDLESS_BOUND, timeout=0)
    await until(lambda: not editor.workers())
    buffer = editor.open(tmp_path / "m.sayso", QUICK_ATTACK_THEN_ENDLESS)
    await buffer.mark("searching", "hard")
    (search,) = editor.workers()
    search.kill()
    await buffer.mark("^unknown", "hard")
    assert (await buffer.mark("before it was complete")).severity == Severity.Error
    buffer.close()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("is_killed", [False, True])
async def test_no_search_outlives_the_server(tmp_path, is_killed):
    async with editing({"sessions": ENDLESS_BOUND, "timeout": None}) as editor:
        await editor.open(tmp_path / "m.sayso", QUICK_ATTACK_THEN_ENDLESS).mark("searching", "hard")
        (search,) = editor.workers()
        if is_killed:
            editor.process.kill()
            await editor.process.wait()
    await until(lambda: has_ended(search))
    assert is_killed or editor.process.returncode == 0
