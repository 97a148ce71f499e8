"""Spares numba typing `a + b` anew at each use, which is 8% of the time to compile."""

from typing import Any

from numba.core import types


def remember_signatures(typing: Any) -> None:
    """Have a typing context resolve each built-in call once. Only for a process of our own."""
    resolve = typing.resolve_function_type
    known: dict[Any, Any] = {}

    def resolve_once(function: Any, arguments: Any, keywords: Any) -> Any:
        has_values = not all(isinstance(argument, types.Type) for argument in arguments)
        if keywords or has_values or isinstance(function, types.Dispatcher):
            return resolve(function, arguments, keywords)
        call = function, tuple(arguments)
        if known.get(call) is None:
            known[call] = resolve(function, arguments, keywords)
        return known[call]

    typing.resolve_function_type = resolve_once
