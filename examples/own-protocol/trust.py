"""Trust: AOMDV's paths, without the relays that are caught dropping data. A port of trust.rs.

Each node listens whether its next hop passes a packet on, and tells its neighbours whom it has
caught. It believes what they tell, so it is no defence against attackers that lie.
"""

from collections.abc import Sequence

import manet_multipath as manet
from manet_multipath import Addr, Dice, Handover, Here, Metrics, Path, Tick

# ns-3's MAC gives up on a frame that has waited for half a second.
PATIENCE = 0.6
# A relay that loses its route drops a burst of packets, which counts as one.
BURST = 0.2


class PyTrust(manet.Protocol):
    rules = manet.Rules(
        paths=manet.PerDestination(manet.Disjoint.Link, max_paths=3, max_extra_hops=1),
        parts=[manet.Part.watchdog(PATIENCE)],
    )
    tolerance = manet.Parameter(
        4.0,
        "Suspicion at which a neighbour is shunned. Each packet that it does not pass on adds 1.",
        range=(0, 1e6),
    )
    credit = manet.Parameter(
        0.35, "Suspicion that each packet which it does pass on takes away.", range=(0, 1e6)
    )
    ban = manet.Parameter.period(300, "How long a neighbour is shunned.")

    def __init__(self) -> None:
        self.suspicion: dict[Addr, float] = {}
        self.last_miss: dict[Addr, float] = {}
        # Those that this node has caught itself, each with the end of its ban.
        self.caught: dict[Addr, float] = {}
        # Those that neighbours have reported since the last tick.
        self.reported: list[Addr] = []

    def on_handover(self, here: Here, handover: Handover, tick: Tick) -> None:
        neighbour = handover.neighbour
        suspicion = self.suspicion.get(neighbour, 0.0)
        if handover.is_passed_on:
            self.suspicion[neighbour] = max(suspicion - self.credit, 0.0)
        # Rounded to the clock's nanoseconds, as packets may be exactly BURST apart.
        elif round(here.now - self.last_miss.get(neighbour, 0.0), 9) >= BURST:
            self.suspicion[neighbour], self.last_miss[neighbour] = suspicion + 1, here.now
            if suspicion + 1 >= self.tolerance:
                self.caught[neighbour] = here.now + self.ban
                tick.shun(neighbour, self.ban)

    def hello_list(self, here: Here) -> list[tuple[Addr, Metrics]]:
        self.caught = {node: until for node, until in self.caught.items() if here.now < until}
        return [(node, []) for node in sorted(self.caught)]

    def on_hello_list(self, here: Here, sender: Addr, list: Sequence[tuple[Addr, Metrics]]) -> None:
        self.reported += [node for node, _ in list]

    def on_tick(self, here: Here, tick: Tick) -> float:
        for node in self.reported:
            tick.shun(node, self.ban)
        self.reported.clear()
        return 0.5

    def choose(self, here: Here, paths: Sequence[Path], turn: int, dice: Dice) -> int:
        """The oldest path, as in AOMDV."""
        return 0
