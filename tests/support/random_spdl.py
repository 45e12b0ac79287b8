"""Random small protocols, as SPDL text: a few messages between two or three roles, and claims of every kind."""

import random

from support.random_assertions import weighted

_HEADER = """hashfunction h;
const c: Nonce;
const f: Function;
secret g: Function;
const pk2: Function;
secret sk2: Function;
inversekeyfunctions(pk2, sk2);
secret shared: Nonce;
"""


def random_spdl(seed):
    """The text of a model. If it starts with `// untyped`, it is meant for that reading."""
    return Narration(random.Random(seed)).text()


class Narration:
    """A term is a name, or (function, arguments...) where `{}` has the arguments key and body."""

    def __init__(self, rng):
        self.rng = rng
        self.roles = "ABS"[: rng.choice((2, 2, 2, 2, 2, 3))]
        self.declarations = {role: [] for role in self.roles}
        self.lines = {role: [] for role in self.roles}
        self.written = {role: {} for role in self.roles}
        """How each role writes the nonces and tickets that it has."""
        self.nonces = 0
        sender = "A"
        for label in range(1, rng.choice((1, 2, 2, 3, 3)) + 1):
            receiver = rng.choice([role for role in self.roles if role != sender])
            self._message(label, sender, receiver)
            last, sender = (sender, receiver), receiver if rng.random() < 0.85 else sender
        for _ in range(rng.choice((1, 2))):
            self._claim(*(last if rng.random() < 0.8 else last[::-1]))

    def text(self):
        mode = weighted(self.rng, {"": 8, "// untyped\n": 2, 'option "--one-role-per-agent";\n': 1})
        roles = [
            f"  role {role} {{\n" + "".join(f"    {line};\n" for line in self.declarations[role] + lines) + "  }\n"
            for role, lines in self.lines.items()
        ]
        return f"{mode}{_HEADER}protocol p({', '.join(self.roles)}) {{\n{''.join(roles)}}}\n"

    def _atom(self, role):
        held = list(self.written[role])
        match weighted(self.rng, {"held": 6 * bool(held), "new": 2 if held else 6, "agent": 3, "constant": 0.5}):
            case "held":
                return self.rng.choice(held)
            case "new":
                self.nonces += 1
                name = f"n{self.nonces}"
                self.declarations[role].append(f"fresh {name}: Nonce")
                self.written[role][name] = name
                return name
            case "agent":
                return self.rng.choice(self.roles)
        return self.rng.choice(("c", "shared"))

    def _term(self, sender, receiver, depth):
        rng = self.rng
        if not depth or rng.random() < (0.1 if depth == 2 else 0.8):
            return self._atom(sender)
        items = [self._term(sender, receiver, depth - 1) for _ in range(rng.choice((1, 2, 2, 3)))]
        body = items[0] if len(items) == 1 else ("", *items)
        keys = {
            ("pk", receiver): 4,
            ("sk", sender): 4,
            ("k", sender, receiver): 3,
            ("k", *sorted((sender, receiver))): 3,
            ("k", sender, self.roles[-1]): 1,
            ("pk2", receiver): 0.5,
            ("sk2", sender): 0.5,
            "shared": 1,
        }
        key = weighted(rng, keys | dict.fromkeys(self.written[sender], 2))
        return (weighted(rng, {"h": 3, "f": 1, "g": 1}), body) if rng.random() < 0.12 else ("{}", key, body)

    def _write(self, role, term):
        """Declare a variable for each nonce that is new to the role, and now and then for a whole term."""
        written = self.written[role]
        if term in written:
            return written[term]
        if isinstance(term, str):
            if not term.startswith("n"):
                return term
            written[term] = term
            self.declarations[role].append(f"var {term}: {self.rng.choice(('Nonce',) * 4 + ('Ticket',))}")
            return term
        fn, *args = term
        texts = [self._write(role, arg) for arg in args]
        return f"{{{texts[1]}}}{texts[0]}" if fn == "{}" else f"{fn}({', '.join(texts)})"

    def _message(self, label, sender, receiver):
        rng = self.rng
        parts = [self._term(sender, receiver, 2) for _ in range(rng.choice((1, 1, 1, 2)))]
        mark = "!" * (rng.random() < 0.12)
        for role, verb in ((sender, "send"), (receiver, "recv")):
            if verb == "recv" and len(parts) > 1 and not isinstance(parts[0], str) and rng.random() < 0.5:
                self.declarations[role].append(f"var t{label}: Ticket")
                self.written[role][parts[0]] = f"t{label}"
            texts = ", ".join(self._write(role, part) for part in parts)
            self.lines[role].append(f"{verb}_{mark}{label}({sender}, {receiver}, {texts})")
        if rng.random() < 0.15:
            self._match(label, receiver)

    def _held(self, role):
        return self.rng.choice([*self.written[role].values()] * 3 + list(self.roles))

    def _match(self, label, role):
        held = self._held(role)
        if self.rng.random() < 0.4:
            self.lines[role].append(f"not match({held}, {self._held(role)})")
            return
        self.declarations[role].append(f"var m{label}: {self.rng.choice(('Nonce', 'Ticket', 'Agent'))}")
        pattern = self.rng.choice(("m{}", "(m{}, A)", "h(m{})", "{{m{}}}shared")).format(label)
        if self.rng.random() < 0.5:
            self.lines[role].append(f"not match({pattern}, {held})")
        else:
            self.lines[role].append(f"match({pattern}, {held})")
            self.written[role][f"m{label}"] = f"m{label}"

    def _claim(self, peer, role):
        kinds = {"Secret": 5, "Alive": 1, "Weakagree": 1.5, "Niagree": 2, "Nisynch": 3, "Commit": 3, "Reachable": 0.3}
        match kind := weighted(self.rng, kinds):
            case "Secret":
                kind += f", {self._held(role)}"
            case "Commit":
                both = [term for term in self.written[role] if term in self.written[peer]] or ["c"]
                data = self.rng.choices([*both, *both, "A"], k=self.rng.choice((1, 2)))
                kind += "".join(f", {item}" for item in (peer, *(self._write(role, term) for term in data)))
                signal = ", ".join(self._write(peer, term) for term in data)
                lines = self.lines[peer]
                lines.insert(len(lines) - lines[-1].startswith("send"), f"claim({peer}, Running, {role}, {signal})")
        self.lines[role].append(f"claim({role}, {kind})")
