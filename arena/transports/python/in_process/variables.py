"""Lends an in-process bot its seat's environment variables.

They are kept twice: in `os.environ`, and in the process itself, where children and C libraries
find them. Assigning to `os.environ` for each decision would cost more than the rules do.
"""

import os
from collections.abc import Mapping, MutableMapping
from typing import Any

from arena.transports.process.cleanup import MATCH_ENV_VAR

Values = dict[Any, Any]  # None stands for a variable that is not set


class Variables:
    """`take_back` restores `os.environ`. The process's own copy is left until `settle`."""

    def __init__(self, variables: Mapping[str, str]) -> None:
        table = _encoded_environ()
        encode = dict if table is None else _encode
        self._environ: MutableMapping[Any, Any] = os.environ if table is None else table
        self._bots: Values = encode(variables)
        self._callers: Values = {name: self._environ.get(name) for name in self._bots}
        self._callers_own = {k: value for k, value in self._callers.items() if value is not None}
        self._callers_mark: Values = {
            name: self._callers[name] for name in encode({MATCH_ENV_VAR: ""})
        }

    def lend(self) -> None:
        self._assign(self._bots)

    def take_back(self) -> None:
        environ, bots = self._environ, self._bots
        for name in bots:
            bots[name] = environ.pop(name, None)
        environ.update(self._callers_own)
        self._assign(self._callers_mark)  # this cannot wait: the janitor kills what carries it

    def settle(self) -> None:
        self._assign(self._callers)

    def _assign(self, values: Values) -> None:
        environ = self._environ
        for name, value in values.items():
            if value is None:
                environ.pop(name, None)
                os.unsetenv(name)
            else:
                environ[name] = value
                os.putenv(name, value)


def _encoded_environ() -> dict[Any, Any] | None:
    """The private table behind `os.environ`, if it is kept the way that CPython keeps it."""
    table = getattr(os.environ, "_data", None)
    return table if table is not None and table == _encode(os.environ) else None


def _encode(variables: Mapping[str, str]) -> dict[Any, Any]:
    key, value = os.environ.encodekey, os.environ.encodevalue
    return {key(name): value(text) for name, text in variables.items()}
