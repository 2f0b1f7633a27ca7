"""Native objects that pickle."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Recipe(Generic[T]):
    """A native object with the call that built it. It pickles as that call, so no derived data is stored.

    An argument that is a recipe, or a list of them, is replaced by its native object.
    """

    def __init__(self, build: Callable[..., T], *arguments: Any) -> None:
        self.build = build
        self.arguments = arguments
        self.native = build(*map(_native, arguments))

    def __reduce__(self) -> tuple[Any, ...]:
        return Recipe, (self.build, *self.arguments)


def _native(argument: Any) -> Any:
    if isinstance(argument, list):
        return [part.native if isinstance(part, Recipe) else part for part in argument]
    return argument.native if isinstance(argument, Recipe) else argument
