"""Random well-formed `.sayso` texts that use every construct, for tests of reading and printing."""

HEADER = """protocol generated
sort colour
const c, d
const red, blue: colour
private const s: key
agent alice, bob
dishonest agent eve
list votes = [0, 1]
function f/2
private function g/1
rule f(m, r), hash(r) -> m
predicate p/1
predicate q/2
fact p(alice), q(c, 7)
define hidden(t) = exists x, n1. senc(x, n1) = t
define key_of(t) = pk(t)
define among(t, l) = t in l
"""
CONSTANTS = ["c", "d", "red", "s", "alice", "eve", "0", "12"]
LISTS = ["votes", "[alice, bob]", "[red, blue]", "[c, 3]"]


class Writer:
    """`scope` lists the names that have a value on every path to the point being written."""

    def __init__(self, random):
        self.random = random
        self.count = 0
        self.ifs = 0

    def model(self):
        items = [self.role() if self.random.random() < 0.7 else self.item() for _ in range(self.random.randint(1, 4))]
        return HEADER + "\n".join(items) + self.random.choice(["", "\nlogic extended"])

    def new(self, prefix):
        self.count += 1
        return f"{prefix}{self.count}"

    def item(self):
        return self.random.choice([f"secret {self.new('goal')}: {self.part([])}", f"intruder knows {self.term([])}"])

    def role(self):
        self.ifs = 0
        params = self.random.choice([["A"], ["A", "B"], ["alice", "B"], ["A", "eve"]])
        return f"role {self.new('R')}({', '.join(params)}) {{\n{self.steps(params, 7)}\n}}"

    def steps(self, scope, most):
        kinds = [self.declaration, self.table_step, self.goal, self.exchange, self.conditional]
        return "\n".join(self.random.choice(kinds)(scope) for _ in range(self.random.randint(0, most)))

    def declaration(self, scope, name=None):
        name = name or self.new("n")
        forms = [f"fresh {name}: key", f"var {name}: key recv {name}", f"let {name} = {self.term(scope)}"]
        forms += [f"var {name}: key assert p({name})", f"var {name}: key choose {name} in [s]"]
        scope.append(name)
        return self.random.choice([*forms, f"choose {name} in [s]"])

    def table_step(self, scope):
        row, test = f"p({self.term(scope)})", self.test(scope)
        return self.random.choice([f"insert {row}", f"delete {row}", f"deny {test}", f"assert {self.formula(scope)}"])

    def goal(self, scope):
        label, event = self.new("goal"), f"e({self.term(scope)})"
        forms = [f"secret {label}: {self.part(scope)}", f"require {label}: {event}", f"unreachable {label}"]
        return self.random.choice([*forms, f"require unique {label}: {event}"])

    def exchange(self, scope):
        name, term = self.new("v"), self.term(scope)
        if self.random.random() < 0.5:
            return self.random.choice([f"send {term}, {self.part(scope)}", f"knows {term}", f"event e({term})"])
        scope.append(name)
        sort = self.random.choice(["", ": agent", ": colour"])
        choice = f"choose {name} in {self.random.choice(LISTS)}"
        return self.random.choice([f"var {name}{sort} recv ({name}, {term}), {self.part(scope)}", choice])

    def conditional(self, scope):
        self.ifs += 1
        if self.ifs > 5:
            return ""
        test, shared = self.test(scope), self.random.choice([None, self.new("n")])
        then, otherwise = self.arm(list(scope), shared), self.arm(list(scope), shared)
        scope += [shared] * 3 if shared else []
        return f"if {test} {{\n{then}\n}}" + (f" else {{\n{otherwise}\n}}" if otherwise.strip() else "")

    def arm(self, scope, shared):
        return "\n".join(
            [self.steps(scope, 2), self.declaration(scope, shared) if shared else "", self.steps(scope, 1)]
        )

    def test(self, scope):
        left, right = self.term(scope), self.term(scope)
        return self.random.choice(
            [f"{left} = {right}", f"q({left}, {right})", f"{left} in {self.random.choice(LISTS)}"]
        )

    def term(self, scope, depth=2):
        if depth == 0 or self.random.random() < 0.5:
            return self.random.choice(scope if scope and self.random.random() < 0.7 else CONSTANTS)
        form = self.random.choice(["({}, {})", "senc({}, {})", "hash({}, {})", "f({}, {})", "pk({})", "key_of({})"])
        inner = [self.term(scope, depth - 1) for _ in range(2)]
        return self.random.choice([form.format(*inner), form.format(*inner), "g(c)", "psk(alice, eve)"])

    def formula(self, scope, depth=3, bound=()):
        visible = [*scope, *bound]
        kind = self.random.randrange(6) if depth else 0
        if kind == 1:
            return f"({self.formula(scope, depth - 1, bound)}) and {self.formula(scope, depth - 1, bound)}"
        if kind == 2:
            name = self.random.choice(["x", "x2", "y"])
            return f"exists {name}. {self.formula(scope, depth - 1, (*bound, name))}"
        if kind == 3:
            speaker = self.random.choice([self.term(scope, 1), "pk(alice)", *bound])
            return f"{speaker} says ({self.formula(scope, depth - 1, bound)})"
        if kind == 4:
            return self.random.choice(["hidden({})", "among({}, votes)"]).format(self.term(visible))
        return self.test(visible)

    def part(self, scope):
        return self.random.choice([self.term, self.formula])(scope)


def model_text(random):
    return Writer(random).model()
