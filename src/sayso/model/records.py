"""`dataclass`, `field` and `replace`, as in the standard library but with each method written on first use.

The standard decorator compiles six methods for each class at import, which took longer than verifying most models.
To `dataclasses`, `pickle` and type checkers, a class made here is a dataclass like any other. Only the options that
the signatures name are supported, and every annotation in the class is a field. A module that mypyc compiles must
declare its own classes with the standard library.
"""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING, Any, Final

from sayso.model.record_methods import MISSING, Field, Record

__all__ = ["NamedTuple", "dataclass", "field", "replace"]

_RECORDS: Final[dict[type, Record]] = {}


class _OnFirstUse:
    """Stands for an attribute of a record's class until someone looks at it."""

    __slots__ = ("_name", "_record")

    def __init__(self, record: Record, name: str) -> None:
        self._record, self._name = record, name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        value = self._record.attribute(self._name)
        setattr(self._record.cls, self._name, value)
        return value.__get__(instance, owner) if callable(value) else value


def _dataclass(cls: type | None = None, /, *, frozen: bool = False, slots: bool = False, eq: bool = True) -> Any:
    if cls is None:
        return lambda cls: _dataclass(cls, frozen=frozen, slots=slots, eq=eq)
    written = dict(vars(cls))
    inherited = {name: each for base in cls.__mro__[:0:-1] if base in _RECORDS for name, each in _fields(base)}
    own = {name: _declared(written.get(name, MISSING), hint) for name, hint in cls.__annotations__.items()}
    record = Record(cls, inherited | own, frozen=frozen, slots=slots, eq=eq)
    added: dict[str, object] = {name: _OnFirstUse(record, name) for name in record.names() if name not in written}
    if eq and written.get("__hash__") is None:
        added["__hash__"] = _OnFirstUse(record, "__hash__") if frozen else None
    added["__replace__"] = _replace
    added["__match_args__"] = tuple(name for name, each in record.fields.items() if each.init and not each.kw_only)
    if slots:
        kept = {name: value for name, value in written.items() if name not in (*own, "__dict__", "__weakref__")}
        added |= {"__slots__": tuple(name for name in own if name not in inherited), "__qualname__": cls.__qualname__}
        record.cls = type(cls)(cls.__name__, cls.__bases__, kept | added)
    else:
        for name in own.keys() & written.keys():
            delattr(cls, name)
        added |= {name: each.default for name, each in own.items() if each.default is not MISSING}
        for name, value in added.items():
            setattr(cls, name, value)
    _RECORDS[record.cls] = record
    return record.cls


def _fields(cls: type) -> list[tuple[str, Field]]:
    return list(_RECORDS[cls].fields.items())


def _declared(value: object, hint: object) -> Field:
    declared = value if isinstance(value, Field) else Field(default=value)
    declared.hint = hint
    return declared


def _replace(original: Any, /, **changes: object) -> Any:
    record = _RECORDS.get(type(original))
    if record is None:
        import dataclasses

        return dataclasses.replace(original, **changes)
    for name, each in record.fields.items():
        if each.init and name not in changes:
            changes[name] = getattr(original, name)
    return record.cls(**changes)


class _TupleMaker(type):
    """`typing.NamedTuple` without its check of each annotation, which compiles it."""

    def __new__(cls, name: str, bases: tuple[type, ...], written: dict[str, Any]) -> Any:
        if not bases:
            return super().__new__(cls, name, bases, written)
        hints = written["__annotations__"]
        made = namedtuple(name, hints, defaults=[written[each] for each in hints if each in written])  # type: ignore[misc]
        for key, value in written.items():
            if key not in hints:
                setattr(made, key, value)
        return made


if TYPE_CHECKING:
    from dataclasses import dataclass, field, replace
    from typing import NamedTuple
else:
    NamedTuple = _TupleMaker("NamedTuple", (), {})
    dataclass, field, replace = _dataclass, Field, _replace
