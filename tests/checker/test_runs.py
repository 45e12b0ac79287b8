"""Runs written out move by move, each valid or wrong in exactly one way."""

from dataclasses import replace

import pytest
from support.differential import read_model

from sayso.checker import Rejection, check_attack, check_reach
from sayso.model.formulas import Formula, instantiate
from sayso.model.proofs import Proof
from sayso.model.protocol import Claim, Recv, Secret
from sayso.model.runs import Attack, Move, Run, Session
from sayso.model.terms import AGENT, DISHONEST, KEY, NONCE, Bound, Eigen, Name, Var, app
from sayso.model.variables import role_variables

ANN, BEN, EVE = Name("ann", AGENT, "public", 1), Name("ben", AGENT, "public", 2), Name("eve", AGENT, "dishonest", 1)
OWN, OTHER = Name("own", NONCE, "intruder", 1), Name("own", NONCE, "intruder", 2)


def attempt(text, sessions, order, judged=0):
    """A model and an attack on its last goal, in which every part received, and the secret, is simply known.

    Each session is (index of role, values by name), with A and B honest by default. `order` names the session of
    each move.
    """
    model = read_model(text if "protocol" in text else f"protocol p {text}")
    made = []
    for number, (index, values) in enumerate(sessions, 1):
        role = model.roles[index]
        values = {"A": ANN, "B": BEN} | {v.name: Name(v.name, v.sort, "fresh", number) for v in role.fresh} | values
        made.append(Session(index, {var: values[var.name] for var in role_variables(role) if var.name in values}))

    def known(part, session):
        return Proof("ax" if isinstance(part, Formula) else "known", instantiate(part, made[session].values))

    goal = model.goals[-1]
    moves, proof = [], goal.secret and Proof("known", goal.secret)
    for time, session in enumerate(map(int, order)):
        index = order[:time].count(str(session))
        step = model.roles[made[session].role].steps[index]
        parts = step.message if isinstance(step, Recv) else ()
        moves.append(Move(session, index, tuple(known(part, session) for part in parts)))
        if isinstance(step, Claim) and isinstance(step.asks, Secret) and session == judged:
            proof = known(step.asks.part, session)
    return model, Attack(goal.label, "core", Run(tuple(made), tuple(moves), judged), proof)


def rejected(reason, *arguments, **options):
    with pytest.raises(Rejection, match=reason):
        check_attack(*attempt(*arguments, **options))


def accepted(*arguments, **options):
    check_attack(*attempt(*arguments, **options))


GATE = "private const s const c role R(A, B) { var x recv x unreachable g }"


@pytest.mark.parametrize("value", [OWN, EVE, BEN, Name("c"), app("sk", EVE), app("psk", ANN, EVE)])
def test_the_intruder_starts_with_public_names_and_dishonest_keys(value):
    accepted(GATE, [(0, {"x": value})], "00")


@pytest.mark.parametrize(
    ("reason", "value"),
    [
        ("not in the context", Name("s", None, "private")),
        ("not in the context", app("sk", ANN)),
        ("not in the context", app("psk", ANN, BEN)),
        ("no name", Name("s")),
        ("no name", Name("undeclared")),
        ("no name", Name("c", NONCE, "public", 1)),
        ("no name", Name("x", AGENT, "intruder", 1)),
        ("no name", Name("x", DISHONEST, "intruder", 1)),
        ("no name", app("psk", EVE, Name("n", NONCE, "fresh", 1))),
        ("no name", Name("n", NONCE, "fresh", 7)),
        ("is a variable", Var("x")),
        ("is a variable", Bound("x")),
        ("is a variable", app("psk", EVE, Eigen("x", 1))),
        ("no function", app("xor", OWN, OWN)),
        ("no function", app("hash", OWN, OWN)),
    ],
)
def test_other_values_are_rejected(reason, value):
    rejected(reason, GATE, [(0, {"x": value})], "00")


@pytest.mark.parametrize("value", [ANN, Name("own", KEY, "intruder", 1), app("sk", EVE)])
def test_a_sorted_variable_holds_only_a_name_of_its_sort(value):
    text = "role R(A) { var x: nonce recv x unreachable g }"
    accepted(text, [(0, {"x": OWN})], "00")
    rejected("not of the sort", text, [(0, {"x": value})], "00")


def test_each_variable_needs_a_value():
    rejected("`x` has no value", GATE, [(0, {})], "00")


def test_actors_and_the_judged_sessions_peers_are_honest():
    rejected("actor `eve` is not honest", GATE, [(0, {"x": OWN}), (0, {"A": EVE})], "00")
    rejected("dishonest parameter", GATE, [(0, {"x": OWN, "B": EVE})], "00")
    accepted(GATE, [(0, {"x": OWN}), (0, {"B": EVE})], "00")


@pytest.mark.parametrize("value", [OWN, Name("n", NONCE, "fresh", 2)])
def test_a_fresh_name_is_the_sessions_own(value):
    text = "role R(A) { fresh n send n secret g: n }"
    accepted(text, [(0, {}), (0, {})], "00")
    rejected("must be the fresh name", text, [(0, {"n": value}), (0, {})], "00")


def test_a_message_is_received_only_after_it_can_be_derived():
    text = "private const s role R(A) { recv s unreachable g } role S(A) { send s }"
    accepted(text, [(0, {}), (1, {})], "100")
    rejected(r"move 1, step 1 of session 1 \(R\): rule `known`", text, [(0, {}), (1, {})], "010")


def test_choices_and_comparisons_must_come_out_as_written():
    text = "role R(A) { choose v in [0, 1, 2] assert v in [1, 2, 3] deny v = 2 unreachable g }"
    accepted(text, [(0, {"v": Name("1")})], "000")
    rejected("does not hold", text, [(0, {"v": Name("0")})], "000")
    rejected("which holds", text, [(0, {"v": Name("2")})], "000")
    rejected("not among the choices", text, [(0, {"v": Name("3")})], "000")


def test_tables_are_sets_that_change_in_the_order_of_the_run():
    text = """predicate p/1 fact p(0)
        role Gate(A) { assert p(1) deny p(0) unreachable g }
        role Add(A) { insert p(1) insert p(0) }
        role Cut(A) { delete p(0) }"""
    sessions = [(0, {}), (1, {}), (2, {})]
    accepted(text, sessions, "1200")
    rejected(r"denies `p\(0\)`", text, sessions, "2100")
    rejected(r"asserts `p\(1\)`", text, sessions, "200")


def test_require_is_broken_only_without_an_equal_event_before():
    text = "role R(A) { var x recv x require g: e(x) } role S(A) { var x recv x event e(x) }"
    accepted(text, [(0, {"x": OWN}), (1, {"x": OTHER})], "1100")
    accepted(text, [(0, {"x": OWN}), (1, {"x": OWN})], "100")
    rejected("has happened", text, [(0, {"x": OWN}), (1, {"x": OWN})], "1100")
    rejected("must end with the claim", text, [(0, {"x": OWN}), (1, {"x": OWN})], "0011")


def test_unique_counts_judged_sessions_with_equal_arguments():
    text = "role R(A, B) { require unique g: e(A) } role S(A) { event e(A) }"
    accepted(text, [(0, {}), (0, {}), (1, {})], "210")
    for second in ({"B": EVE}, {"A": BEN}):
        rejected("once for each claim", text, [(0, {}), (0, second), (1, {})], "210")
    rejected("once for each claim", text, [(0, {}), (0, {}), (1, {}), (1, {})], "2310")


def test_a_secret_may_leak_after_its_claim_and_needs_a_proof():
    model, attack = attempt("role R(A) { fresh n secret g: n send n }", [(0, {})], "00")
    check_attack(model, attack)
    with pytest.raises(Rejection, match="no proof"):
        check_attack(model, replace(attack, proof=None))


def test_a_goal_outside_every_role_may_fall_with_no_session():
    accepted("private const s intruder knows s secret g: s", [], "", judged=None)
    rejected("not in the context", "private const s secret g: s", [], "", judged=None)


def spdl(a, b, header=""):
    return f"{header} protocol p(A, B) {{ role A {{ {a} }} role B {{ {b} }} }}"


def test_an_spdl_secret_must_leak_before_its_claim():
    rejected("must end with", spdl("fresh n: Nonce; claim(A, Secret, n); send_!1(A, B, n);", ""), [(0, {})], "00")
    accepted(spdl("fresh n: Nonce; send_!1(A, B, n); claim(A, Secret, n);", ""), [(0, {})], "00")


def test_not_match_fails_for_every_value_of_its_wildcards():
    text = spdl("var t: Ticket; var w: Nonce; recv_!1(B, A, t); not match(w, t); claim(A, Secret, A);", "")
    accepted(text, [(0, {"t": ANN})], "000")
    rejected("which holds", text, [(0, {"t": Name("own", "Nonce", "intruder", 1)})], "000")


def greeting(claim, header=""):
    return spdl("send_1(A, B, A);", f"recv_1(A, B, A); claim(B, {claim});", header)


def test_alive_and_weakagree_ask_who_has_acted_and_with_whom():
    accepted(greeting("Alive"), [(1, {}), (0, {})], "00")
    rejected("has acted", greeting("Alive"), [(1, {}), (0, {"B": EVE})], "100")
    accepted(greeting("Weakagree"), [(1, {}), (0, {"B": EVE})], "100")
    rejected("has acted", greeting("Weakagree"), [(1, {}), (0, {})], "100")


def test_agreement_compares_routes_and_synchronisation_also_order():
    accepted(greeting("Niagree"), [(1, {}), (0, {"B": EVE})], "100")
    rejected("agree on every", greeting("Niagree"), [(1, {}), (0, {})], "010")
    accepted(greeting("Nisynch"), [(1, {}), (0, {})], "010")
    rejected("agree on every", greeting("Nisynch"), [(1, {}), (0, {})], "100")


def test_agreement_needs_a_session_of_whoever_sends_a_one_way_message():
    text = spdl("send_!1(A, B, A);", "recv_!1(A, B, A); claim(B, Niagree);")
    accepted(text, [(1, {})], "00")
    rejected("agree on every", text, [(1, {}), (0, {"B": EVE})], "100")


def test_commit_takes_its_data_in_any_order():
    text = spdl("claim(A, Running, B, A, B); send_1(A, B, A);", "recv_1(A, B, A); claim(B, Commit, A, B, A);")
    accepted(text, [(1, {}), (0, {"B": EVE})], "100")
    rejected("has happened", text, [(1, {}), (0, {})], "100")


def test_no_agent_acts_in_roles_that_exclude_each_other():
    text = greeting("Nisynch", 'option "--one-role-per-agent";')
    accepted(text, [(1, {}), (0, {})], "010")
    rejected("exclude each other", text, [(1, {}), (0, {"A": BEN})], "010")


def test_a_reachable_claim_is_reached_and_never_broken():
    model, attack = attempt(greeting("Reachable"), [(1, {})], "00")
    check_reach(model, attack.goal, attack.run, "core")
    with pytest.raises(Rejection, match="does not get to it"):
        check_reach(model, attack.goal, replace(attack.run, moves=attack.run.moves[:1]), "core")
    with pytest.raises(Rejection, match="no run breaks"):
        check_attack(model, attack)


def test_an_attack_must_keep_to_the_bound():
    model, attack = attempt(GATE, [(0, {"x": OWN}), (0, {})], "00")
    check_attack(model, attack, bound=2)
    with pytest.raises(Rejection, match="2 sessions, and the bound is 1"):
        check_attack(model, attack, bound=1)


@pytest.mark.parametrize(
    ("reason", "change"),
    [
        ("no session is judged", lambda run: replace(run, judged=None)),
        ("no session is judged", lambda run: replace(run, judged=-1)),
        ("no such role", lambda run: replace(run, sessions=(replace(run.sessions[0], role=-1),))),
        ("no such session", lambda run: replace(run, moves=(Move(-1, 0),))),
        ("no such step", lambda run: replace(run, moves=(*run.moves, Move(0, 2)))),
        ("taken before", lambda run: replace(run, moves=(*run.moves, Move(0, 1)))),
        ("has not been taken", lambda run: replace(run, moves=run.moves[1:])),
        ("0 proofs, not 1", lambda run: replace(run, moves=(Move(0, 0), Move(0, 1)))),
    ],
)
def test_a_run_must_be_well_formed(reason, change):
    model, attack = attempt(GATE, [(0, {"x": OWN})], "00")
    with pytest.raises(Rejection, match=reason):
        check_attack(model, replace(attack, run=change(attack.run)))


def test_an_unknown_goal_is_rejected():
    model, attack = attempt(GATE, [(0, {"x": OWN})], "00")
    with pytest.raises(Rejection, match="no goal other"):
        check_attack(model, replace(attack, goal="other"))


def test_an_or_that_a_role_proves_to_itself_passes():
    text = "role R(A) { fresh n  assert (exists x. hash(x) = hash(n)) or n = 0  send n  secret s: n }"
    check_attack(*attempt(text, [(0, {})], "000"))
