"""Everything that the search prepares once for one model, one logic and one goal's losses."""

from __future__ import annotations

from typing import final

from sayso.model.protocol import Claim, Model, Secret
from sayso.model.runs import Run
from sayso.search.assertions.deriving import Derive
from sayso.search.choice import Chooser
from sayso.search.goals.aims import Begin, Leak, steps_at
from sayso.search.grounding import ground
from sayso.search.query import Break, Query, Reach
from sayso.search.sessions.instances import Builder, path_groups
from sayso.search.sessions.supply import Instance, Supply
from sayso.search.state.pattern import Mark, Option, Pattern, Step
from sayso.search.state.vocabulary import Vocabulary
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.learning import Learning
from sayso.search.terms.shapes import Shapes


@final
class Space:
    def __init__(self, model: Model, extended: bool, despite: str | None) -> None:
        """`despite` is the label of the goal whose losses can happen."""
        self.has_losses = despite is not None
        self.model = model
        self.roles = path_groups(model)
        vocabulary = Vocabulary(model)
        intruder = Intruder(model.knowledge, vocabulary)
        self.supply = Supply([vocabulary.row(fact, {}) for fact in model.facts], extended)
        self.builder = Builder(model, vocabulary, intruder, self.supply, despite)
        self.shapes = Shapes(self._instances(-1), intruder, self.supply.facts)
        self.chooser = Chooser(Learning(intruder, self.shapes, self.supply), self.builder.counted_exponents)
        self.pattern = Pattern(vocabulary)
        self.empty = Mark(self.pattern)
        self.hidden: dict[tuple[str, Step | None], bool] = {}
        """Whether a secret stays hidden, by its label and its claim."""

    def _instances(self, slot: int) -> list[Instance]:
        return [self.builder.build(number, paths, slot) for number, paths in enumerate(self.roles)]

    def make_room(self) -> None:
        """Have a session of each role ready for the next slot."""
        while len(self.supply.slots) <= len(self.pattern.sessions):
            instances = self._instances(len(self.supply.slots))
            for instance, shapes in zip(instances, self.shapes.by_role, strict=True):
                for source, possible in zip(instance.sources, shapes, strict=True):
                    source.shapes = possible
            self.supply.slots.append(instances)

    def begin(self, query: Query) -> list[Option]:
        """Empty the pattern, and give the ways to start one for the query, whatever its bound."""
        self.pattern.undo(self.empty)
        self.pattern.slots = query.sessions
        self.pattern.apart = query.apart
        self.pattern.limit = None
        self.make_room()
        aim = query.aim
        if isinstance(aim, Reach):
            places = aim.places
        else:
            assert isinstance(aim, Break)
            secret = self.model.goal(aim.label).secret
            if secret is not None:
                leak = self.builder.outside_secret(secret)
                return [] if leak is None or self._stays_hidden(aim.label, None, leak) else [Leak(leak)]
            places = tuple([(role, index) for role, index, _ in self.model.claims(aim.label)])
        options: list[Option] = []
        for instance in self.supply.slots[0]:
            for step in steps_at(instance, places):
                claim = self.model.roles[step.path].steps[step.index]
                asks = claim.asks if isinstance(claim, Claim) and not isinstance(aim, Reach) else None
                leak = instance.secrets.get(step)
                if leak is None or not isinstance(aim, Break) or not self._stays_hidden(aim.label, step, leak):
                    options.append(Begin(self.supply, step, asks, places, self.has_losses))
        return options

    def _stays_hidden(self, label: str, claim: Step | None, leak: Step) -> bool:
        if not any(isinstance(need, Derive) for need in leak.needs):
            return False
        if (label, claim) not in self.hidden:
            from sayso.search.hiding.secrets import stays_hidden

            self.hidden[label, claim] = stays_hidden(leak, claim, self.pattern, self.chooser, self.make_room)
        return self.hidden[label, claim]

    def run(self, first: Option) -> Run:
        """The run that the finished pattern stands for, given the option that it was started with."""
        run = ground(
            self.model,
            self.pattern,
            first.step if isinstance(first, Begin) and isinstance(first.asks, Secret) else None,
        )
        return run if isinstance(first, Begin) else Run(run.sessions, run.moves)
