"""Q-routing: a port of q-routing.rs, which explains it."""

from collections.abc import Sequence

import manet_multipath as manet
from manet_multipath import Addr, Dice, Frame, Here, Metrics, Path, Tick


class PyQRouting(manet.Protocol):
    rules = manet.Rules(
        paths=manet.PerDestination(manet.Disjoint.Link, max_paths=3, max_extra_hops=2),
        # A relay that we have left must go on telling us how it is doing.
        hellos_from_all=True,
        delivers_directly=False,
        parts=[manet.Part.frame_reports()],
    )
    learning_rate = manet.Parameter(0.5, "Weight of a new measurement.", range=(0, 1))
    exploration = manet.Parameter(0.05, "Share of packets that take a random path.", range=(0, 1))
    loss_penalty = manet.Parameter.wait(0.5, "A lost frame counts as this much slower.")

    def __init__(self) -> None:
        # What is unknown counts as 0 s, so that every path gets tried.
        self.link_s: dict[Addr, float] = {}
        # By neighbour and destination: the seconds that the neighbour says it needs from there.
        self.onward_s: dict[Addr, dict[Addr, float]] = {}
        self.best_s: dict[Addr, float] = {}
        self.explorations = self.lost_frames = 0

    def q(self, destination: Addr, neighbour: Addr) -> float:
        """The seconds from here to the destination, through this neighbour."""
        onward = self.onward_s.get(neighbour, {})
        return self.link_s.get(neighbour, 0.0) + onward.get(destination, 0.0)

    def on_frame(self, here: Here, frame: Frame) -> None:
        took = frame.took
        if not frame.is_acknowledged:
            took += self.loss_penalty
            self.lost_frames += 1
        estimate = self.link_s.get(frame.neighbour, 0.0)
        self.link_s[frame.neighbour] = estimate + self.learning_rate * (took - estimate)

    def choose(self, here: Here, paths: Sequence[Path], turn: int, dice: Dice) -> int:
        if len(paths) > 1 and here.draw() < self.exploration:
            self.explorations += 1
            return int(here.draw() * len(paths))
        values = [self.q(here.destination(), path.next_hop) for path in paths]
        return values.index(min(values))

    def on_tick(self, here: Here, tick: Tick) -> float:
        """Works out what the next HELLO will say."""
        self.best_s.clear()
        for key, path in tick.paths():
            q = self.q(key.destination, path.next_hop)
            self.best_s[key.destination] = min(q, self.best_s.get(key.destination, q))
        return 0.5

    def hello_list(self, here: Here) -> list[tuple[Addr, Metrics]]:
        return [(destination, [best]) for destination, best in sorted(self.best_s.items())]

    def on_hello_list(self, here: Here, sender: Addr, list: Sequence[tuple[Addr, Metrics]]) -> None:
        onward = self.onward_s.setdefault(sender, {})
        for destination, (told,) in list:
            estimate = onward.get(destination, 0.0)
            onward[destination] = estimate + self.learning_rate * (told - estimate)

    def counters(self) -> dict[str, float]:
        return {"explorations": self.explorations, "lost_frames": self.lost_frames}
