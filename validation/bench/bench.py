"""Measures manet-scenario against stock ns-3, ns-2 and its own targets.

A missed target is printed as such and is no failure, as times depend on the machine.
The status is non-zero only if a run fails or the two channels disagree.
"""

import argparse
import math
import shutil
import sys
from pathlib import Path

from measure import Case, ns2_twin, rust_share

MOVEMENT = Path(__file__).parent.parent / "peers" / "movement"
ALWAYS = "--ns3::multipath::RoutingProtocol::HelloMode=always"
DESTINATION_ONLY = "--ns3::aodv::RoutingProtocol::DestinationOnly=true"
STOCK = ["--channel=stock", "--energyModel=stock"]
# No node may die: a dead one costs nothing, and the energy models kill at different times.
LARGE_BATTERIES = ["--batteryMin=10000", "--batteryMax=10000"]


class Bench:
    def __init__(self, scenario: str, duration: int, repeats: int) -> None:
        self.scenario = scenario
        self.duration = duration
        self.repeats = repeats
        self.cases: list[Case] = []
        self.findings: list[tuple[str, str, str, str]] = []

    def case(self, name: str, *flags: str, protocol: str = "aomdv", seconds: int = 0) -> Case:
        common = [f"--protocol={protocol}", f"--duration={seconds or self.duration}"]
        return Case(name, [self.scenario, *common, *LARGE_BATTERIES, *flags])

    def measure(self, *cases: Case, repeats: int = 0) -> None:
        """Takes turns, so that a change in the machine's load falls on all cases alike."""
        for turn in range(repeats or self.repeats):
            for case in cases:
                if len(case.usages) <= turn:
                    case.repeat()
                    cost = f"{case.usages[-1].cpu_s:.2f} s, {case.frames} frames"
                    print(f"run {turn + 1}: {case.name}: {cost}", file=sys.stderr)
        self.cases += [case for case in cases if case not in self.cases]

    def note(self, what: str, figure: str, target: str = "", met: bool | None = None) -> None:
        verdict = "" if met is None else "met" if met else "MISSED"
        self.findings.append((what, figure, target, verdict))

    def compare(self, what: str, slow: Case | None, fast: Case, least: float = 0) -> None:
        if slow is None:
            self.note(what, "not measured", "needs Debian's ns2")
        elif least:
            ratio = slow.cpu_s / fast.cpu_s
            self.note(what, f"{ratio:.1f}x as fast", f"at least {least}x", ratio >= least)
        else:
            self.note(what, f"{slow.cpu_s / fast.cpu_s:.1f}x as fast")

    def ns2(self, name: str, ours: Case, movement: Path) -> list[Case]:
        self.measure(ours, repeats=1)
        return [ns2_twin(name, ours, movement)] if shutil.which("ns") else []

    def dense(self) -> None:
        movement = MOVEMENT / "setdest-190.tcl"
        flags = ["--nodes=190", "--flows=1", f"--mobilityTrace={movement}"]
        ours = self.case("190 nodes, 1 flow", *flags)
        always = self.case("  HelloMode=always", *flags, ALWAYS)
        stock = self.case(
            "  stock AODV, channel, energy", *flags, *STOCK, DESTINATION_ONLY, protocol="ns3-aodv"
        )
        ns2 = self.ns2("  ns-2 AOMDV", ours, movement)
        self.measure(ours, always, stock, *ns2)
        self.compare("190 nodes against stock ns-3", stock, ours, 10)
        self.compare("  with HelloMode=always", stock, always)
        self.compare("190 nodes against ns-2", next(iter(ns2), None), ours, 1)
        self.compare("  with HelloMode=always", next(iter(ns2), None), always)
        self.profile("190 nodes", ours)

    def busy(self) -> None:
        movement = MOVEMENT / "setdest-90.tcl"
        flags = ["--nodes=90", "--flows=10", f"--mobilityTrace={movement}"]
        ours = self.case("90 nodes, 10 flows", *flags)
        always = self.case("  HelloMode=always", *flags, ALWAYS)
        channel = self.case("  stock channel", *flags, "--channel=stock")
        stock = self.case("  stock channel and energy", *flags, *STOCK)
        ns2 = self.ns2("  ns-2 AOMDV", ours, movement)
        self.measure(ours, always, channel, stock, *ns2)
        if channel.result | {"channel": "fast"} != ours.result:
            raise SystemExit(f"The channels disagree, or both are stock: {' '.join(ours.command)}")
        ratio = stock.frame_us / ours.frame_us
        what = "90 nodes, a frame against stock channel and energy"
        self.note(what, f"{ratio:.1f}x as fast", "at least 3x", ratio >= 3)
        self.compare("  against the stock channel alone", channel, ours)
        self.compare("90 nodes against ns-2", next(iter(ns2), None), ours)
        self.compare("  with HelloMode=always", next(iter(ns2), None), always)
        self.profile("90 nodes", ours)

    def profile(self, name: str, case: Case) -> None:
        what = f"{name}, core and bridge in the profile"
        share = rust_share(case.command)
        if share is None:
            self.note(what, "not measured", "needs perf")
        else:
            self.note(what, f"{share:.1f}%", "under 3%", share < 3)

    def memory(self) -> None:
        short_s, long_s = 3 * self.duration, 30 * self.duration
        short = self.case(f"190 nodes, {short_s} s", "--nodes=190", seconds=short_s)
        long = self.case(f"190 nodes, {long_s} s", "--nodes=190", seconds=long_s)
        self.measure(short, long, repeats=1)
        self.note("190 nodes, memory", f"{long.peak_mb:.0f} MB", "under 150 MB", long.peak_mb < 150)
        growth = 100 * (long.peak_mb / short.peak_mb - 1)
        self.note(f"  from {short_s} s to {long_s} s", f"{growth:+.1f}%", "within 10%", growth < 10)

    def scale(self) -> None:
        side = round(840 * math.sqrt(10))
        area = ["--nodes=1900", f"--width={side}", f"--height={side}"]
        small = self.case("190 nodes, 1 flow, own movement", "--nodes=190")
        large = self.case("1,900 nodes, 1 flow", *area)
        self.measure(small, large)
        time, memory = large.frame_us / small.frame_us, large.peak_mb / small.peak_mb
        what = "1,900 against 190 nodes"
        self.note(f"{what}, time a frame", f"{time:.2f}x", "at most 1.5x", time <= 1.5)
        self.note(f"{what}, memory", f"{memory:.1f}x", "at most 12x", memory <= 12)
        shares = [c.result["control_by_kind"].get("rreq", 0) / c.frames for c in (large, small)]
        self.note("  frames that are flooded RREQs", "{:.0%} against {:.0%}".format(*shares))

    def report(self) -> None:
        print(f"Medians of processor time. {self.duration} simulated seconds unless stated.\n")
        print(
            f"{'':32}{'runs':>5}{'seconds':>9}{'range':>15}{'frames':>9}{'us/frame':>10}{'MB':>6}"
        )
        for case in self.cases:
            times = [usage.cpu_s for usage in case.usages]
            spread = f"{min(times):.2f}-{max(times):.2f}"
            print(
                f"{case.name:32}{len(times):5}{case.cpu_s:9.2f}{spread:>15}"
                f"{case.frames:9}{case.frame_us:10.0f}{case.peak_mb:6.0f}"
            )
        print()
        for what, figure, target, verdict in self.findings:
            print(f"{what:52}{figure:>15}  {target:14}{verdict}".rstrip())
        print(
            "\nBy default only nodes on an active path send HELLOs; in stock AODV and ns-2 all do."
            "\nThat is a protocol setting, not engineering: see the frames and HelloMode=always."
        )


def main() -> None:
    parts = {"dense": Bench.dense, "busy": Bench.busy, "memory": Bench.memory, "scale": Bench.scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="the path of manet-scenario")
    parser.add_argument("--quick", action="store_true", help="25 simulated seconds, one run each")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3)
    parser.add_argument("--only", choices=parts, action="append", help="run just this part")
    arguments = parser.parse_args()

    bench = Bench(arguments.scenario, *((25, 1) if arguments.quick else (100, arguments.repeats)))
    for name in arguments.only or parts:
        parts[name](bench)
    if arguments.quick:
        print("REDUCED: start-up and the first discoveries weigh more than in a full run.")
    bench.report()


if __name__ == "__main__":
    main()
