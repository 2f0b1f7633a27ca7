"""The Python package's public names, arguments and attributes, one fact a line."""

import dataclasses
import importlib
import inspect
import sys
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from typing_extensions import Unpack, get_type_hints, is_typeddict

from . import pickles

MODULES = ["subsup", "subsup.distributed", "subsup.theorems"]
PROTOCOLS = {"__add__", "__radd__", "__mul__", "__rmul__", "__call__", "__sklearn_tags__"}


def listing() -> set[str]:
    lines: set[str] = set()
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            lines.update(describe(f"{module.__name__}.{name}", getattr(module, name)))
    # Some attributes, such as those of a fitted selector, exist only on instances.
    for specimen in pickles.specimens().values():
        if (path := f"subsup.{type(specimen).__name__}") in lines:
            lines.update(f"{path}.{name}" for name in vars(specimen) if not name.startswith("_"))
    return lines


def describe(path: str, thing: Any) -> Iterator[str]:
    yield path
    if is_typeddict(thing):
        yield from keys(path, thing)
    elif inspect.isclass(thing):
        bases = [base.__name__ for base in thing.__mro__[1:-1]]
        yield from (f"{path} is a {base}" for base in bases if not base.startswith("_"))
        yield from arguments(path, thing)
        if dataclasses.is_dataclass(thing):
            yield f"{path} is a dataclass"
            yield from (f"{path}.{field.name}" for field in dataclasses.fields(thing))
        own = {name for base in thing.__mro__ if base.__module__ != "builtins" for name in vars(base)}
        yield from (f"{path}.{name}" for name in own & PROTOCOLS)
        for name in (name for name in own if not name.startswith("_")):
            if isinstance(inspect.getattr_static(thing, name), classmethod | staticmethod):
                yield f"{path}.{name} is called on the class"
            yield from describe(f"{path}.{name}", getattr(thing, name))
    elif callable(thing):
        yield from arguments(path, thing)


def arguments(path: str, function: Any) -> Iterator[str]:
    yield f"{path} is callable"
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(parameters):
        name, hint = parameter.name, resolve(parameter.annotation, function)
        if parameter.kind is parameter.VAR_POSITIONAL:
            yield f"{path} takes any arguments from position {position}"
        elif parameter.kind is parameter.VAR_KEYWORD:
            yield from (
                keys(path, *get_args(hint)) if get_origin(hint) is Unpack else [f"{path} takes any keyword"]
            )
        else:
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{path} takes {name} at position {position}"
            if parameter.kind is not parameter.POSITIONAL_ONLY:
                yield from keyword(path, name, hint)
            if parameter.default is parameter.empty:
                yield f"{path} requires {name}"
            else:
                yield f"{path} defaults {name} to {parameter.default!r}"


def keys(path: str, options: Any) -> Iterator[str]:
    for name, hint in get_type_hints(options).items():
        yield from keyword(path, name, hint)
    yield from (f"{path} requires {name}" for name in options.__required_keys__)


def keyword(path: str, name: str, hint: Any) -> Iterator[str]:
    yield f"{path} takes {name} by name"
    for option in (hint, *get_args(hint)):
        if get_origin(option) is Literal:
            yield from (f"{path} takes {name} = {choice!r}" for choice in get_args(option))


def resolve(annotation: Any, function: Any) -> Any:
    """What an annotation stands for, or None if it names something that only type checkers import."""
    if not isinstance(annotation, str):
        return annotation
    try:
        return eval(annotation, {"Unpack": Unpack, **vars(sys.modules[function.__module__])})
    except NameError:
        return None
