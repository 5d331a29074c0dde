"""What a protocol's methods see. rust/python/src/views.rs makes these, field by field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple, NoReturn

from ._rules import Rules

Metrics = Sequence[float]
"""Up to 12 numbers. A message carries them in single precision."""

Vector = tuple[float, float, float]


class Addr(int):
    """An IPv4 address. It prints with dots, and sorts and hashes as a number."""

    __slots__ = ()

    def __repr__(self) -> str:
        return ".".join(map(str, self.to_bytes(4, "big")))


class Role(str, Enum):
    """What a node did with a data packet."""

    Source = "source"
    Relay = "relay"
    Destination = "destination"


class MessageKind(str, Enum):
    """The kinds of control message."""

    Rreq = "rreq"
    Rrep = "rrep"
    Rerr = "rerr"
    RrepAck = "rrep_ack"
    Hello = "hello"
    Rder = "rder"
    Query = "query"
    Answer = "answer"


class Neighbour(NamedTuple):
    """A node that this one has heard lately."""

    address: Addr
    heard: float
    rssi_dbm: float | None


class Search(NamedTuple):
    """A RREQ that the source is about to send."""

    destination: Addr
    attempt: int
    has_path: bool


class RequestCopy(NamedTuple):
    """One copy of a RREQ: a way back to its originator."""

    neighbour: Addr
    first_hop: Addr
    hops: int
    metrics: Metrics
    taken: bool


class Relaying(NamedTuple):
    """What a relay knows of a RREQ when it is about to pass it on."""

    copy: RequestCopy
    heard: int
    passed_on: int


class Answer(NamedTuple):
    """A RREP that the destination sends back along one copy. A plain pair does as well."""

    copy: RequestCopy
    metrics: Metrics


class Path(NamedTuple):
    """One way to a destination."""

    next_hop: Addr
    last_hop: Addr
    hops: int
    metrics: Metrics
    merit: float
    confirmed: float
    expires: float


class RouteKey(NamedTuple):
    """Names an entry of the route table."""

    destination: Addr
    source: Addr | None


class Packet(NamedTuple):
    """A data packet."""

    handle: int
    source: Addr
    destination: Addr


class Frame(NamedTuple):
    """What became of a frame that this node sent to a neighbour."""

    neighbour: Addr
    is_acknowledged: bool
    took: float


class Handover(NamedTuple):
    """What a neighbour did with a data packet that it took from this node."""

    neighbour: Addr
    source: Addr
    destination: Addr
    is_passed_on: bool


# The questions that a method can put to manet-scenario while it runs.
NEIGHBOURS, DRAWS, LAST_ARGUMENT = range(3)


class Node:
    """What this side keeps of one node. The host gives it a new instance for each life."""

    instance: Any
    rules: Rules
    ask: Callable[[int, int], Any]

    def __init__(self, number: int) -> None:
        self.number = number
        self.draws: list[float] = []


class Here:
    """All that a protocol may know of the node it runs on."""

    def __init__(
        self,
        address: Addr,
        now: float,
        energy_j: float,
        charge: float,
        active_neighbours: int,
        sender: Addr | None,
        ends: tuple[Addr, Addr] | None,
        motion: tuple[Vector, Vector] | None,
        radio: tuple[int, float | None] | None,
        node: Node,
        call: int,
    ) -> None:
        self.address, self.now, self.energy_j = address, now, energy_j
        self.charge, self.active_neighbours = charge, active_neighbours
        self._sender, self._ends, self._motion = sender, ends, motion
        self._radio, self._node, self._call = radio, node, call

    def sender(self) -> Addr | None:
        """The neighbour that sent the control message that has just come, if one has."""
        return self._sender

    def source(self) -> Addr:
        """The source of the packet in `choose`, or the node that began the discovery."""
        return (self._ends or _refuse(NO_ENDS))[0]

    def destination(self) -> Addr:
        """The destination of that packet or discovery."""
        return (self._ends or _refuse(NO_ENDS))[1]

    def draw(self) -> float:
        """A random number in [0, 1), which follows from the run's seed."""
        node = self._node
        if not node.draws:
            node.draws = list(reversed(node.ask(DRAWS, node.number)))
        return node.draws.pop()

    def is_own(self, address: Addr) -> bool:
        """Whether it is this node's. In manet-scenario a node has one interface."""
        return address == self.address

    def position(self) -> Vector:
        """In metres. Needs `uses_motion`."""
        return (self._motion or _refuse(NO_MOTION))[0]

    def velocity(self) -> Vector:
        """In metres a second. Needs `uses_motion`."""
        return (self._motion or _refuse(NO_MOTION))[1]

    def queue_length(self) -> int:
        """Frames in the MAC's queues. Needs `uses_radio`."""
        return (self._radio or _refuse(NO_RADIO))[0]

    def rssi_dbm(self) -> float | None:
        """Received strength of the message that has just come. Needs `uses_radio`."""
        return (self._radio or _refuse(NO_RADIO))[1]

    def neighbours(self) -> Sequence[Neighbour]:
        """The neighbours heard within `ActiveRouteTimeout`, sorted by address."""
        found: Sequence[Neighbour] | None = self._node.ask(NEIGHBOURS, self._call)
        return _refuse(TOO_LATE) if found is None else found


NO_ENDS = "only a method about one RREQ, RREP or choice of a path has a source and a destination"
NO_MOTION = "the protocol reads its motion, so its Rules need uses_motion=True"
NO_RADIO = "the protocol reads the radio, so its Rules need uses_radio=True"
TOO_LATE = "this belongs to an earlier call, and cannot be used after it"


def _refuse(reason: str) -> NoReturn:
    raise RuntimeError(reason)


class Dice:
    """The random numbers of the routing machinery. `here.draw()` is as good, and faster."""

    def __init__(self, node: Node) -> None:
        self._node = node

    def draw(self) -> float:
        """A random number in [0, 1)."""
        drawn = self._node.ask(LAST_ARGUMENT, 0)
        return drawn if isinstance(drawn, float) else _refuse(TOO_LATE)

    def delay(self, longest: float) -> float:
        """A random time in [0, `longest`)."""
        return self.draw() * longest


class Tick:
    """The node's paths, to look at and to give up, and its way to shun a node."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._paths: Sequence[tuple[RouteKey, Path]] | None = None
        # In pairs: a path's index and -1, or a node and the span for which it is shunned.
        self._orders: list[float] | None = []

    def paths(self) -> Sequence[tuple[RouteKey, Path]]:
        """Every path that the node holds, by route."""
        if self._paths is None and self._orders is not None:
            self._paths = self._node.ask(LAST_ARGUMENT, 0)
        return _refuse(TOO_LATE) if self._paths is None else self._paths

    def give_up(self, key: RouteKey, path: Path) -> None:
        """Removes the path once the tick is over."""
        for index, (held_key, held) in enumerate(self.paths()):
            if (held_key, held.next_hop) == (key, path.next_hop):
                self._order(index, -1)

    def shun(self, node: Addr, span: float) -> None:
        """Routes nothing through the node for `span` seconds, once the tick is over."""
        if not (isinstance(node, int) and 0 <= node < 2**32 and span >= 0):
            raise ValueError(f"shun needs an address and seconds, not {node!r} and {span!r}")
        self._order(node, float(span))

    def _order(self, subject: int, span: float) -> None:
        if self._orders is None:
            _refuse(TOO_LATE)
        self._orders += subject, span
