import pytest
from support.reading import errors_in, marked, parse, read, text_of

from sayso.model.show import show
from sayso.syntax.printer import print_model

PEER = "role S(B, A) { var X recv X fresh y let k = (X, y) send y let late = y if X = A { fresh z send z } }"

# Steps, and each loss as (path, steps before it, term). The paths of `S` are 0 and 1.
MOMENTS = [
    ("send A secret s: A despite sk(B)", [(2, 0, "sk(B)")]),
    ("fresh m send m fresh n send n secret s: n despite m, n", [(2, 0, "m"), (2, 1, "n")]),
    ("send A fresh n fresh m send m send n secret s: m despite n", [(2, 1, "n")]),
    ("fresh n send n let h = hash(n) secret s: n despite h", [(2, 0, "hash(n)")]),
    ("fresh n send n secret s: n despite later sk(A), later (n, A)", [(2, 2, "sk(A)"), (2, 2, "(n, A)")]),
    ("var x secret s: A despite x, later x send A recv x", [(2, 3, "x"), (2, 3, "x")]),
    ("var x assert p(x) deny p(A) unreachable s despite x", [(2, 1, "x")]),
    ("choose v in [0, 1] event e(v) require unique s: e(v) despite v", [(2, 1, "v")]),
    ("var x if A = B { recv x } secret s: A despite x", [(2, 2, "x")]),
    ("fresh n if A = B { send n } else { secret s: A despite n }", [(3, 0, "n")]),
    (
        "if A = B { let k = sk(A) } else { fresh k } secret s: A despite k",
        [(2, 0, "sk(A)"), (3, 1, "k")],
    ),
    ("secret s: A despite S.y", [(0, 1, "y"), (1, 1, "y")]),
    ("secret s: A despite S.X, S.k", [(0, 1, "X"), (1, 1, "X"), (0, 1, "(X, y)"), (1, 1, "(X, y)")]),
    ("secret s: A despite S.late", [(0, 2, "y"), (1, 2, "y")]),
    ("secret s: A despite S.z", [(0, 3, "z")]),
    ("secret s: A despite R.n send A fresh n", [(2, 2, "n")]),
]


def with_peer(steps):
    return parse(f"protocol p predicate p/1 {PEER} role R(A, B) {{ {steps} }}")


@pytest.mark.parametrize(("steps", "expected"), MOMENTS)
def test_a_value_is_lost_on_each_path_as_soon_as_it_exists(steps, expected):
    assert [(loss.path, loss.after, show(loss.term)) for loss in with_peer(steps).goal("s").losses] == expected


@pytest.mark.parametrize("steps", [steps for steps, _ in MOMENTS])
def test_a_model_with_losses_prints_back(steps):
    model = with_peer(steps)
    assert parse(print_model(model)) == model


def test_a_loss_is_named_as_written_and_may_name_a_later_role():
    model = parse(f"protocol p role R(A) {{ fresh n secret s: n despite later sk( A ), S . y, hash(n,A) }} {PEER}")
    named = {loss.text: loss.everyone for loss in model.goal("s").losses}
    assert named == {"later sk(A)": False, "S.y": True, "hash(n, A)": False}


@pytest.mark.parametrize(
    ("loss", "pairs"),
    [
        ("sk(A)", ["A B", "A bob"]),
        ("mine", ["A B", "A bob"]),
        ("key_of(B)", ["B A", "B bob"]),
        ("sk(bob)", ["bob A", "bob B"]),
        *[(other, []) for other in ("later sk(A)", "(sk(A), n)", "R.mine", "psk(A, B)", "sk(carol)", "sk(n)")],
    ],
)
def test_only_the_private_key_of_a_parameter_is_kept_when_a_session_talks_to_itself(loss, pairs):
    role = f"role R(A, B, bob) {{ fresh n let mine = sk(A) secret s: n despite {loss} }}"
    (found,) = parse(f"protocol p agent bob, carol define key_of(X) = sk(X) {role}").goal("s").losses
    assert [f"{show(one)} {show(other)}" for one, other in found.unless] == pairs


@pytest.mark.parametrize(
    ("steps", "declarations", "texts"),
    [
        ("fresh despite secret use: despite", "", []),
        ("fresh despite unreachable despite despite despite", "", ["despite"]),
        ("fresh later secret s: later despite later send A", "", ["later"]),
        ("fresh later secret s: later despite later, later later", "", ["later", "later later"]),
        ("fresh x secret s: x despite later(x), later later(x)", "function later/1", ["later(x)", "later later(x)"]),
        ("fresh x secret s: x despite later(x)", "", ["later x"]),
        ("secret s: use despite sk(dh)", "private const use use dh agent dh", ["sk(dh)"]),
        ("unreachable s despite later.later", "role later(A) { fresh later }", ["later.later"]),
    ],
)
def test_the_words_of_losses_and_algebras_can_still_be_names(steps, declarations, texts):
    assert [loss.text for goal in read(steps, declarations).goals for loss in goal.losses] == texts


@pytest.mark.parametrize(
    ("steps", "declarations", "place", "words"),
    [
        ("event e(A) require s: e(A) despite later sk(A)", "", "later sk(A)", "only for a `secret`"),
        ("unreachable s despite later sk(A)", "", "later sk(A)", "only for a `secret`"),
        ("fresh n secret s: n despite later R.n", "", "later R.n", "takes no `later`"),
        ("var x secret s: A despite x", "", "x", "never has a value"),
        ("var x secret s: A despite R.x", "", "R.x", "never has a value"),
        ("secret s: A despite n fresh n", "", "n", "not declared at this point"),
        ("secret s: A despite Sever.y", "role Server(B) { fresh y }", "Sever", "did you mean `Server`?"),
        ("secret s: A despite R.y", "", "y", "declares no `y`"),
        ("secret s: A despite R.B", "", "B", "is a parameter"),
        ("secret s: A despite A = B", "", "A = B", "this is a formula"),
        ("secret s: A despite hash(_)", "", "_", "matches anything only"),
        ("", "private const k secret s: k despite k", "despite k", "inside a role"),
        ("send A despite sk(A)", "", "despite", "follows a goal"),
        ("secret s: A despite sk(A) sk(B)", "", "sk", "`,`"),
        ("secret s: A despit sk(A)", "", "despit", "did you mean `despite`?"),
    ],
)
def test_a_bad_loss_is_refused_with_its_place_and_fix(steps, declarations, place, words):
    (error,) = errors_in(text_of(steps, declarations))
    assert marked(error) == place
    assert words in f"{error.message} {error.hint}"


def test_a_name_that_only_a_loss_mentions_is_used():
    model = read("fresh n secret s: A despite n, k, S.y", "private const k role S(B) { fresh y }")
    assert model.warnings == ()


@pytest.mark.parametrize("loss", ["A", "later pk(B)", "0"])
def test_losing_what_is_public_gets_a_warning(loss):
    (warning,) = read(f"fresh n secret s: n despite {loss}").warnings
    assert warning.message == f"`{loss}` is public, so losing it changes nothing"
