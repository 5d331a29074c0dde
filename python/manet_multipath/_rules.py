"""A protocol's parameters, and the rules by which the shared machinery runs for it."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

if TYPE_CHECKING:
    from ._views import RequestCopy

T = TypeVar("T")
LONGEST_SPAN = 1e6


class Parameter(Generic[T]):
    """A setting. The class attribute `loss_penalty` becomes the ns-3 attribute `LossPenalty`.

    The default's type decides between a real number, a count and a flag. An instance reads the
    value in force, and in `Rules` a parameter stands for that value.
    """

    RREQ_WAIT: ClassVar[Parameter[float]]

    def __init__(self, default: T, help: str, range: tuple[float, float] | None = None) -> None:
        self.default: Any = default
        self.help, self.name = help, ""
        self.options: Sequence[str] = ()
        self.range: tuple[float, float]
        if isinstance(default, bool):
            self.kind, self.range = "flag", (0, 1)
        elif isinstance(default, int):
            self.kind, self.range = "count", range or (0, 2**32 - 1)
            if self.range[0] < 0 or default < 0 or self.range[1] >= 2**32:
                raise ValueError("a count is from 0 to 2**32 - 1; write a real default as 1.0")
        elif isinstance(default, float):
            low, high = range or (-sys.float_info.max, sys.float_info.max)
            self.kind = "real"
            self.range = max(low, -sys.float_info.max), min(high, sys.float_info.max)
        else:
            raise TypeError("a default is a float, an int or a bool; see also Parameter.choice")
        if not self.range[0] <= cast(float, default) <= self.range[1]:
            raise ValueError(f"the default {default} is outside the range {self.range}")

    @staticmethod
    def wait(seconds: float, help: str) -> Parameter[float]:
        """A span that may be zero."""
        parameter = Parameter(float(seconds), help, (0, LONGEST_SPAN))
        parameter.kind = "seconds"
        return parameter

    @staticmethod
    def period(seconds: float, help: str) -> Parameter[float]:
        """A span of at least a millisecond."""
        parameter = Parameter(float(seconds), help, (0.001, LONGEST_SPAN))
        parameter.kind = "seconds"
        return parameter

    @staticmethod
    def choice(options: Sequence[str], help: str) -> Parameter[str]:
        """One of these words. The first is the default."""
        parameter: Parameter[Any] = Parameter(0, help, (0, len(options) - 1))
        parameter.kind, parameter.default, parameter.options = "choice", options[0], options
        return parameter

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or "".join(word[:1].upper() + word[1:] for word in name.split("_"))

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type) -> T: ...


Parameter.RREQ_WAIT = Parameter.period(0.1, "How long the destination collects copies of a RREQ.")
Parameter.RREQ_WAIT.name = "RreqWaitTime"

Real = float | Parameter[float]
Count = int | Parameter[int]
Flag = bool | Parameter[bool]


class Disjoint(str, Enum):
    """What the paths of one route may not share."""

    Link = "link"
    Node = "node"


@dataclass(frozen=True)
class Single:
    """One path for each destination, as in RFC 3561."""

    def worth_answering(self, copies: Sequence[RequestCopy]) -> list[RequestCopy]:
        """The copies of a RREQ that can give paths of this kind."""
        return list(copies[:1])


@dataclass(frozen=True)
class PerDestination:
    """Several paths for each destination, by AOMDV's update rule."""

    disjoint: Disjoint | Parameter[str]
    max_paths: Count
    max_extra_hops: Count

    def worth_answering(self, copies: Sequence[RequestCopy]) -> list[RequestCopy]:
        """The copies of a RREQ that can give paths of this kind."""
        assert isinstance(self.max_extra_hops, int)
        most = min((copy.hops for copy in copies), default=0) + self.max_extra_hops
        short = [copy for copy in copies if copy.hops <= most]
        return short if self.disjoint == Disjoint.Link else node_disjoint(short)


@dataclass(frozen=True)
class PerFlow:
    """Whole paths for each pair of a source and a destination. Only the source has a choice."""

    max_paths: Count

    def worth_answering(self, copies: Sequence[RequestCopy]) -> list[RequestCopy]:
        """The copies of a RREQ that can give paths of this kind."""
        return node_disjoint(copies)


def node_disjoint(copies: Sequence[RequestCopy]) -> list[RequestCopy]:
    """The first copy from each first hop."""
    firsts: dict[int, RequestCopy] = {}
    for copy in copies:
        firsts.setdefault(copy.first_hop, copy)
    return list(firsts.values())


@dataclass(frozen=True)
class AnyNode:
    """The destination answers a RREQ, and so does any relay that has a fresh path."""


@dataclass(frozen=True)
class Destination:
    """Only the destination answers, after it has collected copies for `wait` seconds."""

    wait: Real


@dataclass(frozen=True)
class Part:
    """An optional mechanism. One that needs a decision calls a method of the protocol."""

    name: str
    arguments: tuple[Real | Count, ...] = ()
    method: str | None = None

    @staticmethod
    def backtracking() -> Part:
        """A relay returns a RREP that cannot go further."""
        return Part("backtracking")

    @staticmethod
    def better_copies() -> Part:
        """A relay also passes on a later copy that has a lower `cost(self, copy)`."""
        return Part("better_copies", (), "cost")

    @staticmethod
    def delay(longest: Real) -> Part:
        """A relay holds a RREQ for `delay(self, here, copy)` seconds."""
        return Part("delay", (longest,), "delay")

    @staticmethod
    def frame_reports() -> Part:
        """Calls `on_frame(self, here, frame)` when the MAC is done with a unicast frame."""
        return Part("frame_reports", (), "on_frame")

    @staticmethod
    def rediscovery() -> Part:
        """The source searches again as soon as any of its paths breaks."""
        return Part("rediscovery")

    @staticmethod
    def relief(growth: Real) -> Part:
        """A relay whose `price(self, here)` has grown by this factor asks for another path."""
        return Part("relief", (growth,), "price")

    @staticmethod
    def steering() -> Part:
        """A relay sends a RREQ along the paths that it knows."""
        return Part("steering")

    @staticmethod
    def survey(wait: Real) -> Part:
        """A relay asks its neighbours who has seen a RREQ."""
        return Part("survey", (wait,))

    @staticmethod
    def silent_survey(wait: Real) -> Part:
        """A relay counts the neighbours that pass a RREQ on."""
        return Part("silent_survey", (wait,))

    @staticmethod
    def trials(count: Count, timeout: Real) -> Part:
        """The first RREQs of a discovery get a short timeout."""
        return Part("trials", (count, timeout))

    @staticmethod
    def watchdog(patience: Real) -> Part:
        """Calls `on_handover(self, here, handover, tick)` for each packet that a relay takes."""
        return Part("watchdog", (patience,), "on_handover")

    @staticmethod
    def withdrawal(interval: Real) -> Part:
        """A relay leaves a path when its `grade(self, here)`, from 0 to 255, has dropped."""
        return Part("withdrawal", (interval,), "grade")


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How the machinery runs. The defaults are AODV's; the protocol reference explains each."""

    paths: Single | PerDestination | PerFlow = Single()
    answering: AnyNode | Destination = AnyNode()
    open_wait: Real = 0
    expanding_ring: Flag = False
    request_metrics: Sequence[str] = ()
    reply_metrics: Sequence[str] = ()
    sends_hellos: Flag = True
    hellos_from_all: Flag = False
    hello_metrics: Sequence[str] = ()
    delivers_directly: Flag = True
    source_wait: Real = 0
    stops_waiting_when_full: Flag = False
    patience: Real | None = None
    uses_motion: Flag = False
    uses_radio: Flag = False
    idle_below: Real = 0.0
    parts: Sequence[Part] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.paths, Single | PerDestination | PerFlow):
            raise TypeError("paths must be Single(), PerDestination(...) or PerFlow(...)")
        if not isinstance(self.answering, AnyNode | Destination):
            raise TypeError("answering must be AnyNode() or Destination(...)")
        if not all(isinstance(part, Part) for part in self.parts):
            raise TypeError("parts must be a list such as [Part.frame_reports()]")
