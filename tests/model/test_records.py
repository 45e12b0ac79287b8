"""Each property is checked of the standard decorator too, which is the specification."""

import copy
import dataclasses
import inspect
import pickle
import pprint
import typing
from types import SimpleNamespace

import pytest
from support.commands import case

import sayso
from sayso.model import records


@pytest.fixture(params=[dataclasses, records], ids=["standard", "ours"])
def made(request):
    """Fresh classes, none of whose methods has been used."""
    dataclass, field = request.param.dataclass, request.param.field

    @dataclass(frozen=True, slots=True)
    class Placed:
        place: int = field(default=0, compare=False, repr=False, kw_only=True)

    @dataclass(frozen=True, slots=True)
    class Step(Placed):
        name: str
        args: tuple = ()

    @dataclass(frozen=True, slots=True)
    class Call(Step):
        name: str = "f"

    @dataclass
    class Pile:
        limit: int = 3
        items: list = field(default_factory=list)
        seen: set = field(default_factory=set, init=False)

        def __post_init__(self):
            self.seen.update(self.items)

    @dataclass(frozen=True, eq=False)
    class Mark:
        name: str

    return SimpleNamespace(Step=Step, Call=Call, Pile=Pile, Mark=Mark, replace=request.param.replace)


def test_records_compare_and_hash_by_class_and_compared_fields(made):
    assert made.Step("f", place=1) == made.Step("f", place=2) != made.Step("f", (1,))
    assert made.Call() != made.Step("f")
    assert hash(made.Step("f", (1,), place=9)) == hash(("f", (1,)))
    assert made.Mark("a") != made.Mark("a") and len({made.Mark("a"), made.Mark("a")}) == 2
    with pytest.raises(TypeError, match="unhashable"):
        hash(made.Pile())


def test_arguments_follow_the_fields(made):
    assert str(inspect.signature(made.Step)).startswith("(name: str, args: tuple = (), *, place: int = 0)")
    assert made.Call.__match_args__ == ("name", "args")
    assert (made.Pile.limit, made.Pile(items=[1]).seen) == (3, {1})
    assert made.Pile().items is not made.Pile().items
    with pytest.raises(TypeError, match=r"Step.__init__\(\) missing 1 required positional argument: 'name'"):
        made.Step()


def test_frozen_records_refuse_changes(made):
    for record in (made.Step("f"), made.Mark("a")):
        with pytest.raises(dataclasses.FrozenInstanceError, match="cannot assign to field 'name'"):
            record.name = "g"
        with pytest.raises(dataclasses.FrozenInstanceError, match="cannot delete field 'name'"):
            del record.name
    assert not hasattr(made.Step("f"), "__dict__")


def test_copies_keep_every_field(made):
    step = made.Step("f", (1,), place=7)
    for replace in (made.replace, dataclasses.replace):
        assert dataclasses.astuple(replace(step, name="g")) == (7, "g", (1,))
        assert replace(made.Pile(items=[1]), items=[2]).seen == {2}
    assert dataclasses.asdict(copy.deepcopy(step)) == {"place": 7, "name": "f", "args": (1,)}
    assert step.__getstate__() == [7, "f", (1,)]


def test_records_are_shown_and_inspected_as_dataclasses(made):
    assert repr(made.Call(place=7)).endswith("<locals>.Call(name='f', args=())")
    assert pprint.pformat(made.Step("f", (1,)), width=10).splitlines() == ["Step(name='f',", "     args=(1,))"]
    assert [(each.name, each.compare) for each in dataclasses.fields(made.Call)][:2] == [
        ("place", False),
        ("name", True),
    ]


def test_a_standard_dataclass_can_extend_a_record(made):
    @dataclasses.dataclass(frozen=True)
    class Noted(made.Step):
        note: str = ""

    assert dataclasses.astuple(made.replace(Noted("f", (), "kept"), name="g")) == (0, "g", (), "kept")


@pytest.mark.parametrize("base", [typing.NamedTuple, records.NamedTuple], ids=["standard", "ours"])
def test_named_tuples_keep_defaults_and_methods(base):
    class Point(base):
        x: int
        y: int = 2

        @property
        def total(self):
            return self.x + self.y

    assert (Point(1), Point(1).total, Point(1)._replace(y=5).y) == ((1, 2), 3, 5)


def test_results_are_dataclasses_that_pickle():
    report = sayso.verify(case("echo"))
    copied = pickle.loads(pickle.dumps(report))
    assert (copied.model, copied.goals[0].attack.run.sessions) == (report.model, report.goals[0].attack.run.sessions)
    assert dataclasses.asdict(dataclasses.replace(report.goals[0], attack=None))["verdict"] == "attack"
    assert dataclasses.replace(report, sessions=9).bound == 9
