import pytest
from support.reading import errors_in, marked, parse, read, text_of

from sayso.logic.caveats import goal_caveats
from sayso.logic.justify import justify
from sayso.logic.lint import role_warnings
from sayso.logic.slips import slips
from sayso.model.diagnostics import ModelError
from sayso.model.terms import Name, app
from sayso.syntax.compromise import compromised
from sayso.syntax.printer import print_model

HEAD = "privacy g agent alice, bob predicate p/1 "
TEMPLATES = [
    ("send pk(<alice|bob>), <alice|bob> says 0", ""),
    ("send d(<0|(alice, 1)>)", "define d(x) = hash(x, <alice|bob>)"),
    ("var x recv x if x = <0|hash(1)> or p(<1|x>) { anonymous send x }", "fact p(<0|1>), p(<1|0>)"),
    ("var x, y recv x if x = (y, <0|1>) { send y } else { send 0, 1 }", "intruder knows <sk(alice)|0>, 0"),
    ("fresh n secret s: <n|hash(n)> despite <sk(A)|sk(B)>", "secret t: <sk(alice)|sk(bob)>"),
    ("send exists x. hash(<x|(x, A)>) = A", ""),
]


def spelt(template, form):
    for part in template.split("<")[1:]:
        sides = part.partition(">")[0]
        template = template.replace(f"<{sides}>", form.format(*sides.split("|")))
    return template


@pytest.mark.parametrize(("steps", "declarations"), TEMPLATES)
def test_each_world_is_the_model_with_its_own_sides_written_out(steps, declarations):
    text = text_of(steps, HEAD + declarations)
    model = parse(spelt(text, "either({0}, {1})"))
    for world, form in zip(model.worlds, ("{0}", "{1}"), strict=True):
        plain = parse(spelt(text, form))
        assert (world.roles, world.goals, world.facts) == (plain.roles, plain.goals, plain.facts)
        assert world.knowledge == plain.knowledge and set(plain.names) <= set(world.names) == set(model.names)


@pytest.mark.parametrize(("steps", "declarations"), TEMPLATES)
def test_a_printed_model_reads_back_with_both_worlds(steps, declarations):
    model = parse(spelt(text_of(steps, HEAD + declarations), "either({0}, {1})"))
    assert parse(print_model(model)) == model


def test_the_new_words_are_still_names():
    declarations = "const privacy, anonymous function either/2 secret privacy: anonymous"
    model = read("send anonymous send either(privacy, anonymous) anonymous send anonymous", declarations)
    assert [step.anonymous for step in model.roles[0].steps] == [False, False, True]
    assert model.roles[0].steps[1].message == (app("either", Name("privacy"), Name("anonymous")),)
    assert model.privacy is None and model.warnings == ()


def test_a_function_that_hides_either_gets_a_warning():
    (warning,) = read("send either(0, 1)", "privacy g function either/2").warnings
    assert "hides" in warning.message


@pytest.mark.parametrize(
    ("steps", "written"),
    [
        ("send either(0, 0) send 0", ["send either(0, 0)"]),
        ("let a = either(0, 1) let b = hash(a) send 0 recv b", ["recv b"]),
        ("let a = either(0, 1) send exists a. a = 0 event e(a) knows a", []),
        ("send first(0, either(0, 1)) send first(either(0, 1), 0)", ["send first(either(0, 1), 0)"]),
        ("let a = either(0, 1) send outer(0) send outer(a)", ["send outer(a)"]),
        ("insert p(inner()) if A = inner() { }", ["if A = inner()", "insert p(inner())"]),
        ("let a = either(0, 1) choose v in [a] send v", ["send v"]),
    ],
)
def test_a_step_counts_as_written_with_an_either_once_abbreviations_are_written_out(steps, written):
    defines = "define first(a, b) = a define outer(a) = first(a, 0) define inner() = either(0, 1)"
    spans = read(steps, HEAD + defines).privacy.written
    assert sorted(span.text[span.column - 1 :][: span.length] for span in spans) == written


def test_facts_and_knowledge_count_by_what_is_written():
    privacy = read("", HEAD + "fact p(0), p(either(1, 1)) intruder knows 0").privacy
    assert (privacy.facts, privacy.known) == ({1}, False)
    assert read("", HEAD + "intruder knows either(0, 0)").privacy.known


@pytest.mark.parametrize(
    ("steps", "declarations", "place", "cause"),
    [
        ("send either(0, 1)", "", "either(0, 1)", "only for a model with a `privacy` goal"),
        ("send either(0)", HEAD, "either(0)", "takes 2 arguments"),
        ("send either(p(0), p(1))", HEAD + "define _d() = 0", None, "expected a term"),
        ("choose v in [either(0, 1)]", HEAD, "(", "let v = either"),
        ("", HEAD + "privacy h", "privacy h", "at most one"),
        ("unreachable g", HEAD, "g", "declared twice"),
        ("", HEAD + "use dh", "use dh", "cannot have `use dh`"),
        ("", HEAD + "use xor", "use xor", "cannot have `use xor`"),
        ("", HEAD + "function b/2 rule sign(b(m, r), k), r -> sign(m, k)", None, "a rule that peels"),
        ("", HEAD + "function f/2 rule f(m, k), either(k, m) -> m", None, "cannot hold an `either`"),
        ("", HEAD + "function f/2 rule f(m, a), psk(a, a) -> m", "psk(a, a)", "must be agents"),
        ("fresh n send psk(A, n)", HEAD, "psk(A, n)", "must be agents"),
        ("", HEAD + "intruder knows psk(alice, either(bob, 0))", None, "in the right world, with"),
        ("recv A in [k, 0]", HEAD + "private const k", "A in [k, 0]", "only public names"),
        ("send either(0, nobody)", HEAD, "nobody", "in the right world, unknown name"),
        ("send either(nobody, 0)", HEAD, "nobody", "in the left world, unknown name"),
        ("privacy g", "", "privacy", "outside the roles"),
        ("", "privacy g: 0", ":", "by itself"),
        ("", "anonymous send 0", "anonymous", "braces of a role"),
        ("anonymous recv 0", "", "recv", "only a `send`"),
    ],
)
def test_a_mistake_gets_its_place_and_cause(steps, declarations, place, cause):
    errors = errors_in(text_of(steps, declarations))
    assert all(cause in f"{error.message} {error.hint}" for error in errors)
    assert place is None or list(map(marked, errors)) == [place]


def test_shared_keys_of_agents_and_private_lists_outside_messages_are_allowed():
    model = read("choose v in [k, 0] assert v in [k] send d(B)", HEAD + "private const k define d(X) = psk(alice, X)")
    assert model.privacy.label == "g"


def test_a_name_is_unused_only_if_it_is_so_in_both_worlds():
    model = read("fresh n, m, idle send either((n, a), (m, b))", "privacy g const a, b, c")
    assert [warning.message for warning in model.warnings] == [
        "the constant `c` is never used",
        "the name `idle` is never used",
    ]


@pytest.mark.parametrize(
    ("sent", "start"),
    [
        ("either(0, sk(B))", "in the right world, role"),
        ("either(sk(B), 0)", "in the left world, role"),
        ("sk(B)", "role"),
    ],
)
def test_each_world_must_justify_its_steps(sent, start):
    with pytest.raises(ModelError) as caught:
        justify(read(f"send {sent}", HEAD), "core")
    (error,) = caught.value.diagnostics
    assert error.message.startswith(start)


def test_warnings_and_caveats_cover_the_right_world():
    model = read("var x recv either(x, hash(x)) send either(0, senc(xor(0, 1), B))", HEAD + "function xor/2")
    (blind,), (key,), (caveat,) = role_warnings(model), slips(model), goal_caveats(model, "g")
    assert all(warning.message.startswith("in the right world") for warning in (blind, key))
    assert "`xor`" in caveat.message


def test_a_compromise_holds_in_both_worlds():
    model = compromised(read("fresh n secret s: n", HEAD), ["actor"])
    assert all(world.goal("s").losses for world in model.worlds)
