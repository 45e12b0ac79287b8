"""The attributes that make a class a dataclass, each built when `records` asks for it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from types import CodeType, FunctionType
from typing import Any, Final

MISSING: Final[Any] = object()


class Field:
    def __init__(
        self,
        *,
        default: object = MISSING,
        default_factory: Callable[[], object] = MISSING,
        init: bool = True,
        repr: bool = True,
        compare: bool = True,
        kw_only: bool = False,
    ) -> None:
        self.default, self.default_factory = default, default_factory
        self.init, self.repr, self.compare, self.kw_only = init, repr, compare, kw_only
        self.hint: object = None

    @property
    def is_optional(self) -> bool:
        return self.default is not MISSING or self.default_factory is not MISSING


@cache
def _compiled(source: str) -> CodeType:
    """The code of the one function that the source defines."""
    defined: dict[str, FunctionType] = {}
    exec(source, {}, defined)
    return defined.popitem()[1].__code__


class Record:
    def __init__(self, cls: type, fields: dict[str, Field], *, frozen: bool, slots: bool, eq: bool) -> None:
        self.cls, self.fields = cls, fields
        self._frozen, self._slots, self._eq = frozen, slots, eq
        self._aliases = {f"_{index}": name for index, name in enumerate(fields)}
        self._twin: type | None = None

    def names(self) -> list[str]:
        """The attributes to add, apart from `__hash__`."""
        names = ["__init__", "__repr__", "__dataclass_fields__", "__dataclass_params__"]
        if self._frozen:
            names += ["__setattr__", "__delattr__"]
        if self._frozen and self._slots:
            names += ["__getstate__", "__setstate__"]
        return [*names, "__eq__"] if self._eq else names

    def attribute(self, name: str) -> Any:
        match name:
            case "__init__":
                return self._initializer()
            case "__eq__":
                mine, theirs = self._compared("self"), self._compared("other")
                body = f"return {mine} == {theirs} if other.__class__ is self.__class__ else NotImplemented"
                return self._method(name, "other", [body])
            case "__hash__":
                return self._method(name, "", [f"return hash({self._compared('self')})"])
            case "__repr__":
                return self._representer()
            case "__getstate__":
                return lambda instance: [getattr(instance, field) for field in self.fields]
            case "__setstate__":
                return self._restorer()
            case "__setattr__" | "__delattr__":
                return self._refuser(name)
        return getattr(self._standard(), name)

    def _standard(self) -> type:
        """A class with the same fields from the standard decorator, for those who inspect dataclasses."""
        import dataclasses

        if self._twin is None:
            fields = []
            for name, field in self.fields.items():
                options = {key: value for key, value in vars(field).items() if value is not MISSING and key != "hint"}
                fields.append((name, field.hint, dataclasses.field(**options)))
            self._twin = dataclasses.make_dataclass(self.cls.__name__, fields, frozen=self._frozen, eq=self._eq)
        return self._twin

    def _method(self, name: str, parameters: str, body: list[str], **scope: object) -> Any:
        """The source calls the fields by their aliases, so that classes of one shape share the cost of compiling."""
        code = _compiled(f"def {name}(self, {parameters}):\n " + "\n ".join(body or ["pass"]))
        parts = {part: getattr(code, part) for part in ("co_varnames", "co_names", "co_consts")}
        renamed: Any = {part: tuple([self._aliases.get(word, word) for word in words]) for part, words in parts.items()}
        method = FunctionType(code.replace(**renamed), {"__name__": self.cls.__module__, **scope})
        method.__qualname__ = f"{self.cls.__qualname__}.{name}"
        return method

    def _compared(self, instance: str) -> str:
        parts = [f"{instance}.{alias}," for alias, name in self._aliases.items() if self.fields[name].compare]
        return f"({''.join(parts)})"

    def _initializer(self) -> Any:
        scope: dict[str, object] = {"_missing": MISSING, "_set": object.__setattr__}
        body = []
        for alias, name in self._aliases.items():
            field, value = self.fields[name], alias
            if field.default_factory is not MISSING:
                scope[f"_new{alias}"] = field.default_factory
                value = f"_new{alias}() if {alias} is _missing else {alias}" if field.init else f"_new{alias}()"
            elif not field.init:
                scope[value := f"_default{alias}"] = field.default
            body.append(f"_set(self, {alias!r}, {value})" if self._frozen else f"self.{alias} = {value}")
        if hasattr(self.cls, "__post_init__"):
            body.append("self.__post_init__()")
        given = {alias: self.fields[name] for alias, name in self._aliases.items() if self.fields[name].init}
        positional = [alias for alias, field in given.items() if not field.kw_only]
        named = [alias for alias, field in given.items() if field.kw_only]
        method = self._method("__init__", ", ".join([*positional, "*", *named] if named else positional), body, **scope)
        method.__defaults__ = tuple([given[alias].default for alias in positional if given[alias].is_optional])
        method.__kwdefaults__ = {self._aliases[each]: given[each].default for each in named if given[each].is_optional}
        method.__annotations__ = {self._aliases[alias]: field.hint for alias, field in given.items()}
        return method

    def _representer(self) -> Any:
        shown = ", ".join(f"{name}={{self.{name}!r}}" for name, field in self.fields.items() if field.repr)
        method = self._method("__repr__", "", [f"return f'{{self.__class__.__qualname__}}({shown})'"])
        # `pprint` breaks a dataclass into lines only if its `__repr__` wraps a function of this name.
        method.__wrapped__ = lambda self: method(self)
        method.__wrapped__.__qualname__ = "__create_fn__"
        return method

    def _restorer(self) -> Any:
        def restore(instance: object, values: list[object]) -> None:
            for name, value in zip(self.fields, values, strict=False):
                object.__setattr__(instance, name, value)

        return restore

    def _refuser(self, method: str) -> Any:
        def refuse(instance: object, name: str, *value: object) -> None:
            if type(instance) is self.cls or name in self.fields:
                from dataclasses import FrozenInstanceError

                raise FrozenInstanceError(f"cannot {'assign to' if value else 'delete'} field {name!r}")
            getattr(object, method)(instance, name, *value)

        return refuse
