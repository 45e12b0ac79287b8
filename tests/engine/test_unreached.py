"""What is said about goals that no run gets to, and roles that never finish."""

import pytest
from support.verifying import CASES, PROBES, write

import sayso
from sayso.engine.diagnosis import dead_roles, unreached

PAIR = """protocol p
const hello, other
predicate member/1
role Client(A, B) {{
    {client}
}}
role Server(B, A) {{
    {server}
    fresh s secret goal: s
}}
"""
CLIENT_LINE, SERVER_LINE = 5, 8
K = "psk(A, B)"


def notes(tmp_path, client, server, sessions=3):
    (goal,) = sayso.verify(write(tmp_path, PAIR.format(client=client, server=server)), sessions).goals
    assert goal.verdict == "unreached"
    return goal.notes


def search_warnings(path):
    return [warning.message for warning in sayso.lint(path) if "finish" in warning.message]


@pytest.mark.parametrize(
    ("client", "server", "place", "cause"),
    [
        (f"fresh n send senc((A, n), {K})", f"var n: nonce recv senc((n, A), {K})", "`(A, n)`", "different order"),
        (f"fresh n: key send senc(n, {K})", f"var n: nonce recv senc(n, {K})", "`n`", "sorts differ"),
        (f"fresh n send senc(hash(n), {K})", f"var n: nonce recv senc(n, {K})", "`hash(n)`", "no single name"),
        (f"fresh n send senc(n, {K})", f"fresh n recv senc(n, {K})", "`n`", "different fresh names"),
        (f"send senc((A, B, hello), {K})", f"recv senc((A, B), {K})", "hello", "numbers of fields"),
        (f"send senc((A, hello), {K})", f"recv senc((A, other), {K})", "`hello`", "written alike"),
        (f"send senc(A, {K})", f"recv hash(A, {K})", "senc", "written alike"),
        ("send A says A = A", "recv A says hello = A", "`hello`", "sorts differ"),
    ],
)
def test_the_notes_name_the_receive_the_nearest_send_and_the_cause(tmp_path, client, server, place, cause):
    blocked, nearest = notes(tmp_path, client, server)
    assert (blocked.span.line, nearest.span.line) == (SERVER_LINE, CLIENT_LINE)
    assert place in nearest.message
    assert cause in nearest.hint


def test_the_first_step_that_blocks_is_named_and_not_a_later_one(tmp_path):
    blocked, _ = notes(tmp_path, f"send senc(hello, {K})", f"recv senc(hello, {K})\nrecv senc(other, {K})\nrecv hello")
    assert blocked.span.line == SERVER_LINE + 1


def test_a_partner_that_only_the_intruder_can_talk_to_is_traced_to_its_receive(tmp_path):
    client = "var n: nonce recv aenc((n, B), pk(A)) send aenc(n, pk(B))"
    *_, deaf, nearest = notes(tmp_path, client, "fresh n send aenc((B, n), pk(A)) recv aenc(n, pk(B))")
    assert (deaf.span.line, nearest.span.line) == (CLIENT_LINE, SERVER_LINE)
    assert "different order" in nearest.hint


def test_a_bound_that_is_too_small_is_told_with_the_one_that_would_do(tmp_path):
    _, remedy = notes(tmp_path, f"send senc(hello, {K})", f"recv senc(hello, {K})", sessions=1)
    assert "--sessions 2" in remedy.hint


def test_a_goal_reached_only_in_the_extended_logic_is_told_so(tmp_path):
    _, remedy = notes(tmp_path, "insert member(A) send A says member(A)", "recv member(A)")
    assert "--logic extended" in remedy.hint


def test_roles_that_wait_for_each_other_are_told_so(tmp_path):
    found = notes(
        tmp_path, f"recv senc(other, {K}) send senc(hello, {K})", f"recv senc(hello, {K}) send senc(other, {K})"
    )
    assert "wait for each other" in found[-1].message


def test_a_send_held_up_by_another_fault_is_traced_to_it(tmp_path):
    found = notes(tmp_path, f"assert member(A) send senc(hello, {K})", f"recv senc(hello, {K})")
    assert "never made" in found[1].message
    assert "no `fact` or `insert`" in found[-1].message


def test_an_equality_that_cannot_hold_is_named(tmp_path):
    blocked, cause = notes(tmp_path, "send hello", "var x recv x assert hash(x) = hello")
    assert "check never passes" in blocked.message
    assert "`hash(x)` is never equal to `hello`" in cause.message


def test_a_fresh_name_that_was_never_sent_is_named(tmp_path):
    assert "`n` is fresh" in notes(tmp_path, "send hello", "fresh n recv n")[-1].message


def test_a_role_fixed_to_a_dishonest_peer_is_told_that_it_is_never_judged(tmp_path):
    text = "protocol p dishonest agent eve role R(A, eve) { fresh n secret goal: n }"
    (note,) = sayso.verify(write(tmp_path, text)).goals[0].notes
    assert "`eve`" in note.message


def test_no_step_is_blamed_when_the_budget_runs_out(tmp_path, monkeypatch):
    monkeypatch.setattr(unreached, "_PATTERNS", -(10**9))
    (note,) = notes(tmp_path, "send hello", f"recv hello recv senc(other, {K})")
    assert "could not tell" in note.message


def test_lint_warns_of_a_role_that_can_never_finish():
    assert search_warnings(CASES / "dead_end.sayso") == ["role Server can never finish with honest peers"]


@pytest.mark.parametrize("path", [CASES / "nsl.sayso", CASES / "foo.sayso", PROBES / "claim_position.spdl"])
def test_lint_passes_roles_that_finish_and_helpers(path):
    assert search_warnings(path) == []


def test_lint_passes_a_role_that_is_meant_not_to_finish(tmp_path):
    assert search_warnings(write(tmp_path, "protocol p private const s role R(A) { recv s unreachable leak }")) == []


def test_lint_claims_nothing_when_its_budget_runs_out(monkeypatch):
    monkeypatch.setattr(dead_roles, "_PATTERNS", 0)
    assert search_warnings(CASES / "dead_end.sayso") == []
