"""Measures manet-scenario against stock ns-3, ns-2 and, if they are given, other builds of it.

It fails only if a run fails, leaves the fast channel, or disagrees with the stock one or with
the fast build.
"""

import argparse
import math
import shutil
import sys
from pathlib import Path

from measure import Case, ns2_twin

MOVEMENT = Path(__file__).with_name("movement")
ALWAYS = "--ns3::multipath::RoutingProtocol::HelloMode=always"
STOCK = ["--channel=stock", "--energyModel=stock"]
STOCK_AODV = ["--protocol=ns3-aodv", "--ns3::aodv::RoutingProtocol::DestinationOnly=true"]
# No node may die: a dead one costs nothing, and the energy models kill at different times.
LARGE_BATTERIES = ["--batteryMin=10000", "--batteryMax=10000"]
# With these, ns3-aodv sends the frames that the plain script sends.
PLAIN_DEFAULTS = [
    "--queueLength=500",
    "--ns3::ArpCache::PendingQueueSize=3",
    "--ns3::ArpCache::DeadTimeout=100s",
]
BUSY = ["--nodes=90", "--flows=10"]


def check_equal(fast: Case, stock: Case) -> None:
    if stock.result | {"channel": "fast"} != fast.result:
        raise SystemExit(f"The channels disagree, or both are stock: {' '.join(fast.command)}")


class Bench:
    def __init__(
        self, scenario: str, earlier: str | None, fast: list[str], duration: int, repeats: int
    ) -> None:
        self.scenario = scenario
        self.earlier = earlier
        self.fast = fast
        self.duration = duration
        self.repeats = repeats
        self.cases: list[Case] = []
        self.ratios: list[tuple[str, Case, Case]] = []

    def case(self, name: str, *flags: str, seconds: int = 0) -> Case:
        protocol = [] if STOCK_AODV[0] in flags else ["--protocol=aomdv"]
        duration = f"--duration={seconds or self.duration}"
        return Case(name, [self.scenario, *protocol, duration, *LARGE_BATTERIES, *flags])

    def measure(self, *cases: Case, repeats: int = 0) -> None:
        """Takes turns, so that a change in the machine's load falls on all cases alike."""
        for turn in range(repeats or self.repeats):
            for case in cases:
                case.repeat()
                print(
                    f"run {turn + 1}: {case.name}: {case.usages[-1].cpu_s:.2f} s", file=sys.stderr
                )
        self.cases += cases

    def against_peers(self, nodes: int, flows: int) -> tuple[Case, list[str]]:
        """With both HelloModes, against ns-2 and the earlier build on one movement file."""
        movement = MOVEMENT / f"setdest-{nodes}.tcl"
        flags = [f"--nodes={nodes}", f"--flows={flows}", f"--mobilityTrace={movement}"]
        name = f"{nodes} nodes, {flows} flow{'s' * (flows > 1)}"
        ours = [self.case(name, *flags), self.case(f"{name}, HelloMode=always", *flags, ALWAYS)]
        peers = [ns2_twin("  ns-2's AOMDV", ours[0], movement)] if shutil.which("ns") else []
        if not peers:
            print("ns-2 is left out: it needs Debian's ns2.")
        twins = [
            (case, Case(f"  fast build {number}: {case.name}", [program, *case.command[1:]]))
            for number, program in enumerate(self.fast, 1)
            for case in ours
        ]
        builds = [*ours, *(twin for _, twin in twins)]
        self.ratios += [(f"{case.name}: ns-2", ns2, case) for ns2 in peers for case in builds]
        for case in ours if self.earlier else []:
            peers.append(
                Case(f"  earlier build: {case.name}", [str(self.earlier), *case.command[1:]])
            )
            self.ratios.append((f"{case.name}: earlier build", peers[-1], case))
        self.measure(*builds, *peers)
        for case, twin in twins:
            if case.result != twin.result:
                raise SystemExit(f"The builds disagree: {' '.join(twin.command)}")
        return ours[0], flags

    def peers(self) -> None:
        self.against_peers(90, 10)
        self.against_peers(190, 1)

    def busy(self) -> None:
        ours, flags = self.against_peers(90, 10)
        channel = self.case("  stock channel", *flags, "--channel=stock")
        self.measure(channel, self.case("  stock channel and energy", *flags, *STOCK), repeats=1)
        check_equal(ours, channel)

    def dense(self) -> None:
        _, flags = self.against_peers(190, 1)
        stock = self.case("  ns-3's AODV, stock channel and energy", *flags, *STOCK, *STOCK_AODV)
        self.measure(stock, repeats=1)

    def options(self) -> None:
        rts = ["--rts", "--basicRate=1", "--energyModel=overhearing"]
        models = ["random-waypoint", "steady-state", "random-walk", "gauss-markov"]
        cases = [self.case(f"90 nodes, 10 flows, {m}", *BUSY, f"--mobility={m}") for m in models]
        cases.append(self.case("  RTS/CTS, 1 Mb/s, overhearing", *BUSY, *rts))
        self.measure(*cases, repeats=min(self.repeats, 3))
        stock = self.case("  the same, stock channel", *BUSY, *rts, STOCK[0])
        self.measure(stock, repeats=1)
        check_equal(cases[-1], stock)
        for case in cases:
            if case.result["channel"] != "fast":
                raise SystemExit(f"Not on the fast channel: {' '.join(case.command)}")

    def radio(self) -> None:
        """On one of ns-3's own radios, against a plain script with ns-3's AODV and energy model."""
        flows = ",".join(f"{flow}:{29 - flow}@{1 + 0.37 * flow:.2f}" for flow in range(10))
        network = [
            "--nodes=30",
            f"--mobilityTrace={MOVEMENT}/setdest-30.tcl",
            f"--flowList={flows}",
        ]
        network += ["--standard=802.11b", "--dataMode=DsssRate11Mbps", "--txDbm=6"]
        friis = ["--lossModel=Friis", "--ns3::FriisPropagationLossModel::Frequency=2412e6"]
        program = str(Path(self.scenario).parents[1] / "validation/plain-network")
        plain = Case("  plain script", [program, *network, *friis, f"--duration={self.duration}"])
        ours = [
            self.case(f"30 nodes, 802.11b at 11 Mb/s, {name}", *network, "--loss=friis", *flags)
            for name, flags in [("ns3-aodv", [STOCK_AODV[0], *PLAIN_DEFAULTS]), ("aomdv", [])]
        ]
        self.measure(*ours, plain)
        self.ratios += [(f"{case.name}: plain script", plain, case) for case in ours]

    def scale(self) -> None:
        side = round(840 * math.sqrt(10))
        lengths = [self.duration * factor for factor in (1, 3, 30)]
        self.measure(
            *(self.case(f"190 nodes, {s} s", "--nodes=190", seconds=s) for s in lengths),
            self.case("1,900 nodes", "--nodes=1900", f"--width={side}", f"--height={side}"),
            repeats=1,
        )

    def report(self) -> None:
        print(f"Medians of processor time. {self.duration} simulated seconds unless stated.\n")
        print(f"{'':64}{'runs':>5}{'seconds':>9}{'range':>15}{'frames':>9}{'MB':>6}")
        for case in self.cases:
            times = [usage.cpu_s for usage in case.usages]
            spread = f"{min(times):.2f}-{max(times):.2f}"
            print(
                f"{case.name:64}{len(times):5}{case.cpu_s:9.2f}{spread:>15}"
                f"{case.frames:9}{case.peak_mb:6.0f}"
            )
        print("\nOur speed over that of the other:\n")
        for what, other, ours in self.ratios:
            print(f"{what:64}{other.cpu_s / ours.cpu_s:6.2f}")


def main() -> None:
    parts = {"busy": Bench.busy, "dense": Bench.dense, "options": Bench.options}
    parts["radio"] = Bench.radio
    parts["scale"] = parts["memory"] = Bench.scale
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="the path of manet-scenario")
    parser.add_argument("--earlier", metavar="PATH", help="another build to compare with")
    parser.add_argument(
        "--fast",
        metavar="PATH",
        action="append",
        default=[],
        help="the same code in a fast build of the same ns-3",
    )
    parser.add_argument("--quick", action="store_true", help="25 simulated seconds, one run each")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=5)
    parser.add_argument(
        "--only", choices=[*parts, "peers"], action="append", help="run just this part"
    )
    arguments = parser.parse_args()

    size = (25, 1) if arguments.quick else (100, arguments.repeats)
    bench = Bench(arguments.scenario, arguments.earlier, arguments.fast, *size)
    chosen = arguments.only or list(parts)
    parts["peers"] = Bench.peers
    for part in dict.fromkeys(parts[name] for name in chosen):
        part(bench)
    if arguments.quick:
        print("REDUCED: start-up and the first discoveries weigh more than in a full run.")
    bench.report()


if __name__ == "__main__":
    main()
