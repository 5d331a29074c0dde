"""Checks what a method has returned, and turns it into numbers for rust/python/src/proxy.rs."""

import operator
from array import array
from collections.abc import Callable, Mapping, Set
from math import isfinite
from typing import Any

Numbers = list[float]
Arguments = tuple[Any, ...]


def require(condition: bool) -> None:
    if not condition:
        raise ValueError


def number(value: Any, _: Arguments = ()) -> Numbers:
    return metrics([value])


def metrics(value: Any, _: Arguments = ()) -> Numbers:
    require(not isinstance(value, Mapping | Set | bytes) if type(value) is not list else True)
    # Unlike float(), this takes no text.
    numbers = array("d", value).tolist()
    require(len(numbers) <= 12 and all(each == each for each in numbers))
    return numbers


def flag(value: Any, _: Arguments) -> Numbers:
    require(value in (False, True))
    return [float(value)]


def below(limit: int, value: Any) -> Numbers:
    require(not isinstance(value, bool) and 0 <= operator.index(value) < limit)
    return [operator.index(value)]


def span(value: Any, _: Arguments = ()) -> Numbers:
    require(0 <= value <= 1e6)
    return number(value)


def entry(first: float, carried: Any) -> Numbers:
    numbers = metrics(carried)
    return [first, len(numbers), *numbers]


def answers(value: Any, arguments: Arguments) -> Numbers:
    return [each for copy, carried in value for each in entry(arguments[1].index(copy), carried)]


def way_back(value: Any, arguments: Arguments) -> Numbers:
    return [] if value is None else [[copy.neighbour for copy in arguments[2]].index(value)]


def hello_list(value: Any, _: Arguments) -> Numbers:
    entries = (entry(below(2**32, address)[0], carried) for address, carried in value)
    return [each for numbers in entries for each in numbers]


def orders(_: Any, arguments: Arguments) -> Numbers:
    """What the method has told its `Tick`, which takes no more after this."""
    given: Numbers = arguments[-1]._orders
    arguments[-1]._orders = None
    return given


def tick(value: Any, arguments: Arguments) -> Numbers:
    return orders(value, arguments) + ([-1.0] if value is None else span(value))


def counters(value: Any, _: Arguments) -> dict[str, float]:
    counts = {name: number(count)[0] for name, count in dict(value).items()}
    require(all(isinstance(name, str) and isfinite(count) for name, count in counts.items()))
    return counts


NUMBER = number, "a number, not NaN"
METRICS = metrics, "a list of up to 12 numbers, none of them NaN"
FLAG = flag, "True or False"
RETURNS: dict[str, tuple[Callable[[Any, Arguments], Numbers | dict[str, float]], str]] = {
    "start_request": METRICS,
    "relay_probability": NUMBER,
    "request_arrives": METRICS,
    "keeps_copy": FLAG,
    "passes_on": FLAG,
    "relay_request": METRICS,
    "answers": (answers, f"a list of pairs, each of one of the copies and {METRICS[1]}"),
    "way_back": (way_back, "None, or the neighbour of one of the free copies"),
    "relay_reply": METRICS,
    "reply_arrives": METRICS,
    "merit": NUMBER,
    "choose": (lambda value, arguments: below(len(arguments[1]), value), "an index into paths"),
    "hello": METRICS,
    "hello_list": (hello_list, f"a list of pairs, each of an address and {METRICS[1]}"),
    "on_tick": (tick, "None, or the seconds until the next call, at most 1e6"),
    "counters": (counters, "a dict of names and finite numbers"),
    "cost": NUMBER,
    "delay": (span, "a time in seconds, at most 1e6"),
    "on_handover": (orders, "nothing"),
    "price": NUMBER,
    "grade": (lambda value, _: below(256, value), "an int from 0 to 255"),
}
