"""The settings that an editor may send."""

from __future__ import annotations

from typing import Final

from sayso.engine.settings import Settings, require

DEFAULTS: Final = Settings(timeout=60)


def configured(settings: Settings, given: object) -> Settings:
    """The settings with the given values, which may stand under the key `sayso`. Raises `ModelError` on a bad one."""
    if isinstance(given, dict):
        given = given.get("sayso", given)
    if not given:  # Lua cannot tell an empty table from an empty list.
        return settings
    require("the settings", given, isinstance(given, dict), "an object with `sessions` or `timeout`")
    assert isinstance(given, dict)
    timeout = given.get("timeout", settings.timeout)
    return Settings(given.get("sessions", settings.sessions), timeout=None if timeout == 0 else timeout)
