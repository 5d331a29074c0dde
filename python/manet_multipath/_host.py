"""Answers manet-scenario's calls. rust/python/src/link.rs describes the messages."""

import dataclasses
import json
import pickle
import struct
import sys
from array import array
from collections.abc import Callable
from types import CodeType
from typing import Any, BinaryIO

from . import __version__
from ._protocol import Protocol
from ._returns import RETURNS
from ._rules import Parameter, Rules
from ._views import Here, Node

HEADER = struct.Struct("=cI")
METHODS = [name for name in vars(Protocol) if name[0] != "_" and name != "rules"]
PART_METHODS = ["cost", "delay", "grade", "on_frame", "on_handover", "price"]


def is_stray_method(protocol: type[Protocol], name: str) -> bool:
    """Whether it takes `here`, as a decision does, and no other method names it."""

    def mentions(code: object) -> bool:
        return isinstance(code, CodeType) and (
            name in code.co_names or any(map(mentions, code.co_consts))
        )

    codes = {each: getattr(getattr(protocol, each, 0), "__code__", None) for each in dir(protocol)}
    own = codes.pop(name)
    return (
        own is not None
        and own.co_varnames[1:2] == ("here",)
        and not any(map(mentions, codes.values()))
    )


class ProtocolError(Exception):
    """A mistake in a protocol that its message explains, with no need for a traceback."""


class Channel:
    """This end of the socket pair."""

    def __init__(self, reader: BinaryIO, write: Callable[[bytes], None]) -> None:
        self.write = write
        # One unpickler for the whole run: a message refers to objects that earlier ones made.
        self.receive = pickle.Unpickler(reader).load

    def send(self, kind: bytes, body: bytes) -> None:
        self.write(HEADER.pack(kind, len(body)) + body)

    def reply(self, value: list[float] | dict[str, Any]) -> None:
        if isinstance(value, list):
            self.send(b"N", array("d", value).tobytes())
        else:
            self.send(b"J", json.dumps(value, default=plain).encode())

    def ask(self, question: int, subject: int) -> Any:
        self.send(b"Q", array("d", [question, subject]).tobytes())
        return self.receive()

    def fail(self, doing: str, error: BaseException) -> None:
        import traceback

        if isinstance(error, ProtocolError):
            text, lines = str(error), []
        else:
            frames = error.__traceback__
            while frames and frames.tb_frame.f_globals.get("__package__") == __package__:
                frames = frames.tb_next
            lines = traceback.format_exception(type(error), error, frames)
            text = f"{doing} raised {type(error).__name__}: {error}"
        fault = {"text": text, "traceback": "".join(lines)}
        self.send(b"F", json.dumps(fault, ensure_ascii=False).encode(errors="backslashreplace"))


def plain(value: Any) -> Any:
    """For JSON: one of the rules' classes, or a number of NumPy's."""
    if dataclasses.is_dataclass(value):
        return {"type": type(value).__name__, **vars(value)}
    if hasattr(value, "tolist"):
        return value.tolist()
    raise ProtocolError(f"the rules cannot hold {value!r}")


def parameters_of(protocol: type[Protocol]) -> dict[str, Parameter[Any]]:
    members = {name: each for base in protocol.__mro__[::-1] for name, each in vars(base).items()}
    return {name: each for name, each in members.items() if isinstance(each, Parameter)}


def fill_in(rule: Any, values: dict[str, Any]) -> Any:
    """Puts each parameter's value in its place."""
    if isinstance(rule, Parameter):
        if rule.name not in values:
            raise ProtocolError("its rules use a Parameter that is no attribute of the class")
        return values[rule.name]
    if isinstance(rule, list | tuple):
        return tuple(fill_in(each, values) for each in rule)
    if dataclasses.is_dataclass(rule) and not isinstance(rule, type):
        return type(rule)(**{name: fill_in(each, values) for name, each in vars(rule).items()})
    return rule


def value_of(parameter: Parameter[Any], number: float) -> Any:
    if parameter.options:
        return parameter.options[int(number)]
    return {"flag": bool, "count": int}.get(parameter.kind, float)(number)


class Host:
    """Keeps every node's instance of one protocol, for one run."""

    def __init__(self, protocol: type[Protocol], channel: Channel, source_hash: str = "") -> None:
        self.protocol, self.channel, self.source_hash = protocol, channel, source_hash
        self.parameters = parameters_of(protocol)
        self.setups: list[tuple[dict[str, Any], Rules]] = []
        self.call: tuple[str, Node | None, tuple[Any, ...]] = ("describe", None, ())

    def serve(self) -> None:
        """Returns when manet-scenario has ended. The protocol's exceptions pass through."""
        while True:
            try:
                calls = self.channel.receive()
            except (EOFError, ConnectionError, pickle.UnpicklingError):
                return
            for self.call in calls:
                method, node, arguments = self.call
                value = getattr(self if node is None else node.instance, method)(*arguments)
            # Only the last call of a batch has an answer.
            if node is not None:
                value = self.check(method, value, arguments)
            try:
                if value is not None:
                    self.channel.reply(value)
            except ConnectionError:
                return

    def check(self, method: str, value: Any, arguments: tuple[Any, ...]) -> Any:
        convert, expected = RETURNS[method]
        if hasattr(value, "__next__"):
            # A generator's own exceptions are not wrong values.
            value = list(value)
        try:
            return convert(value, arguments)
        except (TypeError, ValueError, OverflowError):
            shown = repr(value)
            shown = shown if len(shown) < 200 else shown[:200] + "..."
            raise ProtocolError(
                f"`{method}` returned {shown}, but must return {expected}"
            ) from None

    def doing(self) -> str:
        method, node, arguments = self.call
        if node is None:
            return "`__init__`"
        if method in RETURNS or not isinstance(here := arguments[0], Here):
            return f"`{method}`"
        return f"an earlier call of `{method}`, on {here.address} at {here.now:g} s,"

    def warn(self, text: str) -> None:
        print(f"manet-multipath: protocol {self.protocol.__name__}: {text}", file=sys.stderr)

    def create(self, values: dict[str, Any]) -> Protocol:
        instance = self.protocol.__new__(self.protocol)
        vars(instance).update({name: values[each.name] for name, each in self.parameters.items()})
        self.protocol.__init__(instance)
        return instance

    # manet-scenario calls the methods below by name.

    def describe(self) -> dict[str, Any]:
        protocol = self.protocol
        written = [m for m in METHODS if getattr(protocol, m) is not getattr(Protocol, m)]
        unwritten = [name for name in [*METHODS, "rules"] if name not in written]
        if protocol.rules is not Protocol.rules:
            unwritten.remove("rules")
        for name in sorted(set(dir(protocol)) - set(dir(Protocol)) - set(self.parameters)):
            import difflib

            if name.startswith("_") or name in PART_METHODS:
                continue
            if close := difflib.get_close_matches(name, unwritten, 1, 0.88):
                self.warn(f"`{name}` is not part of the interface; did you mean `{close[0]}`?")
            elif is_stray_method(protocol, name):
                self.warn(f"`{name}` is not part of the interface, and the class never calls it")
        parameters = [
            vars(each) | {"default": 0.0 if each.options else float(each.default)}
            for each in self.parameters.values()
        ]
        return {
            "version": __version__,
            "type_name": protocol.__name__,
            "source_hash": self.source_hash,
            "methods": written,
            "parameters": parameters,
        }

    def build(self, numbers: tuple[float, ...]) -> None:
        """Sends the rules under these values. A fault may be harmless: some values are trials."""
        pairs = zip(self.parameters.values(), numbers, strict=True)
        values = {parameter.name: value_of(parameter, number) for parameter, number in pairs}
        try:
            rules = fill_in(self.create(values).rules, values)
            if not isinstance(rules, Rules):
                raise ProtocolError(f"`rules` must be a manet.Rules, but is {rules!r}")
            for part in rules.parts:
                if part.method and not callable(getattr(self.protocol, part.method, None)):
                    raise ProtocolError(f"Part.{part.name} needs the method `{part.method}`")
            called = [part.method for part in rules.parts]
            for method, name in [("on_frame", "frame_reports"), ("on_handover", "watchdog")]:
                if not self.setups and hasattr(self.protocol, method) and method not in called:
                    self.warn(f"`{method}` is never called without Part.{name}")
            self.channel.reply({"setup": len(self.setups), "rules": rules})
            self.setups.append((values, rules))
        except Exception as error:
            self.channel.fail(self.doing(), error)

    def begin_life(self, node: Node, setup: int) -> None:
        values, node.rules = self.setups[setup]
        node.instance, node.ask = self.create(values), self.channel.ask

    def catch_up(self) -> list[float]:
        return []
