"""Compares our aomdv with ns-2.35's. See validation/README.md."""

import argparse
import shutil
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

from comparison import (
    Position,
    Result,
    Table,
    fewest_hops,
    in_parallel,
    scatter,
    shaped_topologies,
    simulate,
    write_positions,
)
from ns2 import simulate_ns2

SHARED = "--ns3::multipath::RoutingProtocol::"
AS_NS2 = [
    "--protocol=aomdv",
    "--ns3::multipath::Aomdv::Disjoint=node",
    "--ns3::multipath::Aomdv::ExpandingRing=false",
    f"{SHARED}HelloMode=always",
    f"{SHARED}LinkFeedback=false",
    # ns-2 gives a neighbour up after 4.5 s of silence.
    f"{SHARED}AllowedHelloLoss=4",
    f"{SHARED}ActiveRouteTimeout=10s",
    f"{SHARED}SparePathLifetime=10s",
    f"{SHARED}NetDiameter=30",
    # ns-2 gives up a search after four RREQs and 5 s. Our timeouts double: 1 + 2 + 4 + 8 thirds.
    f"{SHARED}RreqRetries=3",
    f"{SHARED}QuickSearches=0",
    f"{SHARED}NetTraversalTime=333ms",
]
RADIO = {"rts": "true", "basicRate": 1}
OVERHEARING = ["--energyModel=overhearing", "--batteries=10000"]
MOVEMENT = Path(__file__).with_name("movement")
FLOW_SETS = {30: 5, 90: 3, 190: 1}
DURATION_S = 300
LARGEST_DELIVERY_GAP = 0.05
# The largest gap in each figure, as a share of ns-2's, and the digits to print.
LIMITS = {
    "joules a node": (0.15, 2),
    "hops": (0.25, 2),
    "discoveries": (0.25, 1),
    "control messages": (0.25, 0),
}


def run_both(program: Path, movement: Path, *words: str, **flags: object) -> list[Result]:
    """Ours, then ns-2's with the flows that ours reports."""
    ours = simulate(
        program, *AS_NS2, *OVERHEARING, *words, mobilityTrace=movement, **RADIO, **flags
    )
    return [ours, simulate_ns2(ours, movement, "ns", energy="true", **RADIO)]


def paths_used(program: Path, positions: list[Position]) -> list[set[tuple[int, ...]]]:
    with tempfile.TemporaryDirectory() as folder:
        movement = write_positions(Path(folder) / "still.tcl", positions)
        flow = f"0:{len(positions) - 1}@2"
        ours, theirs = run_both(program, movement, "--map", flowList=flow, duration=8)
    frames = ours["map"]["frames"]
    return [{tuple(path) for frame in frames for path in frame["paths"]}, theirs["paths"]]


def compare_shapes(program: Path, table: Table) -> None:
    shapes = shaped_topologies()
    used = {name: paths_used(program, positions) for name, positions in shapes.items()}
    differing = [name for name, (ours, theirs) in used.items() if not ours or ours != theirs]
    table.add(
        "ns-2 AOMDV: the same paths on still shapes",
        ", not ".join([f"{len(shapes) - len(differing)} of {len(shapes)} shapes", *differing]),
        not differing,
    )


def compare_scattered(program: Path, table: Table) -> None:
    topologies = [scatter(seed) for seed in range(40)]
    used = in_parallel(lambda positions: paths_used(program, positions), topologies)
    ours, theirs = (
        statistics.mean(min(map(len, paths), default=float("inf")) - 1 for paths in side)
        for side in zip(*used, strict=True)
    )
    fewest = statistics.mean(fewest_hops(positions) or 0 for positions in topologies)
    same = sum(bool(our & their) for our, their in used)
    table.add(
        "ns-2 AOMDV: path length on 40 still random networks, within 10%",
        f"{ours:.2f} against {theirs:.2f} hops; fewest possible {fewest:.2f}; same path in {same}",
        abs(ours / theirs - 1) <= 0.10,
    )


def sum_counts(results: tuple[Result, ...], key: str) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for result in results:
        counts.update(result[key])
    return dict(sorted(counts.items()))


def pool(results: tuple[Result, ...]) -> dict[str, float]:
    def total(key: str) -> float:
        return float(sum(result[key] for result in results))

    return {
        "delivery": total("delivered") / total("sent"),
        "joules a node": total("energy_mean_j") / len(results),
        "hops": sum(r["hops_mean"] * r["delivered"] for r in results) / total("delivered"),
        "discoveries": total("discoveries") / len(results),
        "control messages": total("control_tx") / len(results),
    }


def compare_moving(program: Path, table: Table, nodes: int) -> None:
    movement = MOVEMENT / f"setdest-{nodes}.tcl"
    pairs = in_parallel(
        lambda run: run_both(program, movement, flows=10, duration=DURATION_S, RngRun=run),
        range(1, FLOW_SETS[nodes] + 1),
    )
    sides = list(zip(*pairs, strict=True))
    for name, side in zip(["ours", "ns-2"], sides, strict=True):
        detail = [sum_counts(side, key) for key in ["control_by_kind", "drops"]]
        print(f"{nodes} nodes, {name}, all runs:", *detail, file=sys.stderr)
    ours, theirs = map(pool, sides)
    table.add(
        f"ns-2 AOMDV, {nodes} nodes: delivery, within {LARGEST_DELIVERY_GAP}",
        f"{ours['delivery']:.4f} against {theirs['delivery']:.4f}",
        abs(ours["delivery"] - theirs["delivery"]) <= LARGEST_DELIVERY_GAP,
    )
    for figure, (limit, digits) in LIMITS.items():
        gap = ours[figure] / theirs[figure] - 1
        table.add(
            f"ns-2 AOMDV, {nodes} nodes: {figure}, within {limit:.0%}",
            f"{ours[figure]:.{digits}f} against {theirs[figure]:.{digits}f} ({gap:+.0%})",
            abs(gap) <= limit,
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="manet-scenario")
    parser.add_argument("--quick", action="store_true", help="only the still shapes")
    arguments = parser.parse_args()
    if not shutil.which("ns"):
        sys.exit("ns-2 was not found. Install it: apt-get install ns2")
    table = Table()
    compare_shapes(arguments.program, table)
    if not arguments.quick:
        compare_scattered(arguments.program, table)
        for nodes in FLOW_SETS:
            compare_moving(arguments.program, table, nodes)
    return 0 if table.passed else 1


if __name__ == "__main__":
    sys.exit(main())
