import pytest

from sayso.logic.caveats import goal_caveats
from sayso.model.lookalikes import suggests
from sayso.syntax.load import load

XOR, DH = "exclusive or", "Diffie-Hellman"


@pytest.mark.parametrize(
    ("algebra", "names"),
    [
        ("xor", "xor XOR Xor2 oplus bit_xor xorFn exclusive-or"),
        ("dh", "exp Exp2 modexp mod_exp pow powmod dh DH ecdh x25519 scalar_mult"),
        (None, "expiry exp_date export expected luxor boxOrder dhcp powder hash g _xor _exp"),
    ],
)
def test_a_name_suggests_the_algebra_that_modellers_use_it_for(algebra, names):
    assert {name: suggests(name) for name in names.split()} == dict.fromkeys(names.split(), algebra)


def native(declarations, steps):
    return "p.sayso", f"protocol p {declarations} role R(A) {{ fresh n, m var x, y {steps} secret s: n }}"


def spdl(declarations, term, helper=""):
    role = f"role I {{ fresh n, m: Nonce; send_!1(I,I, {term}); claim_s(I,Secret,n); claim_r(I,Reachable); }}"
    helper = helper and f"protocol @h(H) {{ role H {{ var x, y: Nonce; var X, Y: Agent; {helper} }} }}"
    return "p.spdl", f"{declarations} protocol p(I) {{ {role} }} {helper}"


def swap(before, after):
    return f"recv_!2(H,H, {before}); send_!3(H,H, {after});"


def read(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return load(str(tmp_path / name))


@pytest.mark.parametrize(
    ("source", "function", "algebra"),
    [
        (native("function xor/2", "send xor(n, m)"), "xor", XOR),
        (native("function exp/2", "send hash(exp(0, n))"), "exp", DH),
        (native("function mask/2 rule mask(a, b), a -> b rule mask(c, d), d -> c", "send mask(n, m)"), "mask", XOR),
        (native("function up/2", "recv x, y, up(up(0, x), y) send up(up(0, y), x)"), "up", DH),
        (spdl("hashfunction XOR;", "XOR(n,m)"), "XOR", XOR),
        (spdl("hashfunction exp; const g;", "{n}exp(g,m)"), "exp", DH),
        (spdl("hashfunction g, h;", "g(n)", swap("h(g(x),y)", "h(g(y),x)")), "h", DH),
        (spdl("hashfunction add;", "add(n,m)", swap("add(add(x,y),y)", "x")), "add", XOR),
    ],
)
def test_an_imitation_is_known_by_its_name_or_its_shape(tmp_path, source, function, algebra):
    model = read(tmp_path, *source)
    (caveat,) = goal_caveats(model, model.goals[0].label)
    assert caveat.message.startswith(f"`{function}` looks like")
    assert algebra in caveat.message
    assert "no algebra" in caveat.message
    assert caveat.span.line == 1


@pytest.mark.parametrize(
    "source",
    [
        native("function xor/2", "send hash(n)"),
        native("function expiry/1 const exp", "send expiry(n), exp"),
        native("function commit/2 rule commit(a, b), b -> a", "send commit(n, m)"),
        native("function _mask/2 rule _mask(a, b), a -> b rule _mask(a, b), b -> a", "send _mask(n, m)"),
        spdl("secret dh: Nonce;", "{n}dh"),
        spdl("hashfunction g, h;", "g(n)", swap("h(g(X),Y)", "h(g(Y),X)")),
        spdl("hashfunction g, h;", "g(n)", swap("h(g(x),y)", "h(g(x),y)")),
    ],
)
def test_other_functions_get_no_caveat(tmp_path, source):
    model = read(tmp_path, *source)
    assert goal_caveats(model, model.goals[0].label) == ()


def test_a_goal_that_asks_for_a_run_gets_no_caveat(tmp_path):
    model = read(tmp_path, *spdl("hashfunction XOR;", "XOR(n,m)"))
    assert [len(goal_caveats(model, goal.label)) for goal in model.goals] == [1, 0]
