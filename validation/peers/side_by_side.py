"""AODV against AOMDV in both simulators, on the same networks. See validation/README.md."""

import argparse
import math
import random
import statistics
import sys
import tempfile
from pathlib import Path

from comparison import DELIVERY_MARGIN, Result, Table, in_parallel, simulate, write_positions
from ns2 import simulate_ns2

NODES = 60
SIDE_M = 1000
DURATION_S = 100
RATE = 2
# Top speed in m/s, and flows.
CASES = [(5, 10), (20, 10), (20, 40)]
RUNS = 5
STUDENT_T = 2.776  # at 95%, for five runs
OUR_AODV, OUR_AOMDV = "our aodv", "our aomdv"
NS2_AODV, NS2_SHIPPED, NS2_DISJOINT = "ns-2 AODV", "ns-2 AOMDV", "ns-2 AOMDV, link-disjoint"


def write_waypoints(path: Path, top_speed: float, seed: int) -> Path:
    """Random waypoint with no pause."""
    dice = random.Random(seed)

    def draw_place() -> tuple[float, float]:
        return dice.uniform(1, SIDE_M - 1), dice.uniform(1, SIDE_M - 1)

    starts = [draw_place() for _ in range(NODES)]
    with write_positions(path, starts).open("a") as file:
        for node, here in enumerate(starts):
            time = 0.0
            while time < DURATION_S:
                there, speed = draw_place(), dice.uniform(0.1, top_speed)
                print(
                    f'$ns_ at {time} "$node_({node}) setdest {there[0]} {there[1]} {speed}"',
                    file=file,
                )
                time, here = time + math.dist(here, there) / speed, there
    return path


def run_all(
    program: Path, disjoint: str, top_speed: int, flows: int, run: int
) -> dict[str, Result]:
    with tempfile.TemporaryDirectory() as folder:
        movement = write_waypoints(Path(folder) / "moves.tcl", top_speed, run)
        flags = {"mobilityTrace": movement, "flows": flows, "rate": RATE, "duration": DURATION_S}
        aodv = simulate(program, protocol="aodv", RngRun=run, **flags)
        return {
            OUR_AODV: aodv,
            OUR_AOMDV: simulate(program, protocol="aomdv", RngRun=run, **flags),
            NS2_AODV: simulate_ns2(aodv, movement, protocol="AODV", rate=RATE),
            NS2_SHIPPED: simulate_ns2(aodv, movement, rate=RATE),
            NS2_DISJOINT: simulate_ns2(aodv, movement, disjoint, rate=RATE),
        }


def undelivered(result: Result) -> float:
    return float(1 - result["delivered"] / result["sent"])


def compare(program: Path, disjoint: str, table: Table, top_speed: int, flows: int) -> None:
    runs = in_parallel(
        lambda run: run_all(program, disjoint, top_speed, flows, run), range(1, RUNS + 1)
    )
    case = f"{top_speed} m/s, {flows} flows"

    def mean(name: str, key: str) -> float:
        return float(statistics.mean(run[name][key] for run in runs))

    lost = {name: statistics.mean(undelivered(run[name]) for run in runs) for name in runs[0]}
    for name, loss in lost.items():
        baseline = OUR_AODV if name in (OUR_AODV, OUR_AOMDV) else NS2_AODV
        gaps = [undelivered(run[name]) - undelivered(run[baseline]) for run in runs]
        margin = STUDENT_T * statistics.stdev(gaps) / math.sqrt(RUNS)
        print(
            f"{case}, {name}: {loss:.1%} undelivered, "
            f"{100 * statistics.mean(gaps):+.1f} ± {100 * margin:.1f} points against AODV; "
            f"{1000 * mean(name, 'delay_mean_s'):.0f} ms, {mean(name, 'hops_mean'):.2f} hops, "
            f"{mean(name, 'discoveries'):.0f} discoveries",
            file=sys.stderr,
        )
    table.add(
        f"link-disjoint ns-2, {case}: delivery, at most {DELIVERY_MARGIN} lower",
        f"{1 - lost[OUR_AOMDV]:.4f} against {1 - lost[NS2_DISJOINT]:.4f}",
        lost[OUR_AOMDV] <= lost[NS2_DISJOINT] + DELIVERY_MARGIN,
    )
    ours, theirs = (mean(name, "hops_mean") for name in (OUR_AOMDV, NS2_DISJOINT))
    table.add(
        f"link-disjoint ns-2, {case}: hops, within 25%",
        f"{ours:.2f} against {theirs:.2f}",
        abs(ours / theirs - 1) <= 0.25,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="manet-scenario")
    parser.add_argument("disjoint", help="the ns-2 that build-ns2 makes")
    arguments = parser.parse_args()
    table = Table()
    for top_speed, flows in CASES:
        compare(arguments.program, arguments.disjoint, table, top_speed, flows)
    return 0 if table.passed else 1


if __name__ == "__main__":
    sys.exit(main())
