"""The decisions that a protocol can make. The protocol reference says when each is called."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from ._rules import Rules, Single
from ._views import (
    Addr,
    Answer,
    Dice,
    Here,
    MessageKind,
    Metrics,
    Packet,
    Path,
    Relaying,
    RequestCopy,
    Role,
    RouteKey,
    Search,
    Tick,
)


class Protocol:
    """One node's decisions. Each has AODV's choice as its default.

    Every node has an instance of its own, and a revived node gets a new one. `__init__` takes no
    arguments, can read the parameters, and may set `self.rules`.
    """

    rules: Rules = Rules()

    def start_request(self, here: Here, search: Search) -> Metrics:
        """The metrics with which the source sends a RREQ."""
        return ()

    def relay_probability(self, here: Here) -> float:
        """The chance that a relay takes part in a discovery."""
        return 1.0

    def request_arrives(self, here: Here, carried: Metrics) -> Metrics:
        """The metrics of a copy that has reached a relay or the destination."""
        return carried

    def keeps_copy(self, here: Here, first: RequestCopy, later: RequestCopy) -> bool:
        """Whether a relay keeps the sender of a later copy as another way back."""
        return False

    def passes_on(self, here: Here, relaying: Relaying) -> bool:
        """Whether a relay passes a RREQ on, after any wait."""
        return True

    def relay_request(self, here: Here, carried: Metrics) -> Metrics:
        """The metrics of the RREQ that a relay passes on."""
        return carried[: len(here._node.rules.request_metrics)]

    def answers(
        self, here: Here, copies: Sequence[RequestCopy]
    ) -> Iterable[tuple[RequestCopy, Metrics]]:
        """The copies that the destination answers, each with the metrics of its RREP."""
        paths = here._node.rules.paths
        if not isinstance(paths, Single) and paths.max_paths == 1:
            paths = Single()
        return answer_each(paths.worth_answering(copies), lambda copy: ())

    def way_back(self, here: Here, reply: Metrics, free: Sequence[RequestCopy]) -> Addr | None:
        """The neighbour of the free copy along which a relay passes a RREP on."""
        return min(free, key=lambda copy: copy.hops).neighbour if free else None

    def relay_reply(self, here: Here, carried: Metrics) -> Metrics:
        """The metrics of the RREP that a relay sends."""
        return carried[: len(here._node.rules.reply_metrics)]

    def reply_arrives(self, here: Here, carried: Metrics) -> Metrics:
        """The metrics that the source stores with a RREP's path."""
        return carried

    def merit(self, hops: int, metrics: Metrics) -> float:
        """The score of a path that is about to be stored. Higher is better."""
        return 0.0

    def choose(self, here: Here, paths: Sequence[Path], turn: int, dice: Dice) -> int:
        """The index of the path that a data packet takes."""
        return min(range(len(paths)), key=lambda index: (-paths[index].merit, paths[index].hops))

    def hello(self, here: Here) -> Metrics:
        """The metrics of the node's next HELLO."""
        return ()

    def on_hello(self, here: Here, sender: Addr, carried: Metrics) -> None:
        """A neighbour's HELLO has come."""

    def hello_list(self, here: Here) -> Iterable[tuple[Addr, Metrics]]:
        """Addresses for the next HELLO, each with numbers of its own."""
        return ()

    def on_hello_list(self, here: Here, sender: Addr, list: Sequence[tuple[Addr, Metrics]]) -> None:
        """Called after `on_hello`, with the neighbour's `hello_list`."""

    def on_message(self, here: Here, sender: Addr, kind: MessageKind) -> None:
        """A control message has come, and the node is about to handle it."""

    def on_path(self, here: Here, key: RouteKey, path: Path) -> None:
        """The node has stored a new path, or has heard again of one that it holds."""

    def on_packet(self, here: Here, packet: Packet, role: Role) -> None:
        """The node has sent, relayed or received a data packet."""

    def on_tick(self, here: Here, tick: Tick) -> float | None:
        """The protocol's timer. Returns the seconds until the next call, or None for no more."""
        return None

    def counters(self) -> Mapping[str, float]:
        """Figures of your own for this node. The results have their sums over all nodes."""
        return {}


def answer_each(
    copies: Iterable[RequestCopy], metrics: Callable[[RequestCopy], Metrics]
) -> list[Answer]:
    """Makes one answer for each of the copies."""
    return [Answer(copy, metrics(copy)) for copy in copies]


def best_first(
    copies: Iterable[RequestCopy], score: Callable[[RequestCopy], float]
) -> list[RequestCopy]:
    """Sorts the copies: the highest score first, then the fewest hops, then the earliest."""
    return sorted(copies, key=lambda copy: (-score(copy), copy.hops))
