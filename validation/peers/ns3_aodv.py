"""Compares our aodv with ns-3's, in whole runs. See validation/README.md."""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from comparison import (
    DELIVERY_MARGIN,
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

# Ours has its defaults, and theirs its best setting.
PROTOCOLS = {"aodv": [], "ns3-aodv": ["--ns3::aodv::RoutingProtocol::DestinationOnly=true"]}
MOVING_RUNS = 10
MOVING = {"nodes": 50, "flows": 10, "duration": 100}


def simulate_both(program: Path, **flags: object) -> list[Result]:
    return [simulate(program, *own, protocol=name, **flags) for name, own in PROTOCOLS.items()]


def hop_counts(program: Path, positions: list[Position]) -> list[float]:
    """Our mean and theirs. A protocol that delivers nothing has an infinite one."""
    with tempfile.TemporaryDirectory() as folder:
        trace = write_positions(Path(folder) / "still.tcl", positions)
        flags = {"mobilityTrace": trace, "flowList": f"0:{len(positions) - 1}@2", "duration": 8}
        results = simulate_both(program, **flags)
    return [result["hops_mean"] or float("inf") for result in results]


def compare_shapes(program: Path, table: Table) -> None:
    shapes = shaped_topologies()
    differing = [
        name
        for name, positions in shapes.items()
        if hop_counts(program, positions) != [fewest_hops(positions)] * 2
    ]
    table.add(
        "ns-3 AODV: hop counts on still shapes are equal, and the fewest",
        ", not ".join([f"{len(shapes) - len(differing)} of {len(shapes)} shapes", *differing]),
        not differing,
    )


def compare_scattered(program: Path, table: Table) -> None:
    topologies = [scatter(seed) for seed in range(40)]
    counts = in_parallel(lambda positions: hop_counts(program, positions), topologies)
    ours, theirs = (statistics.mean(column) for column in zip(*counts, strict=True))
    fewest = statistics.mean(fewest_hops(positions) or 0 for positions in topologies)
    table.add(
        "ns-3 AODV: mean hops on 40 still random networks, within 5%",
        f"{ours:.2f} against {theirs:.2f}; fewest possible {fewest:.2f}",
        abs(ours / theirs - 1) <= 0.05,
    )


def compare_moving(program: Path, table: Table) -> None:
    runs = range(1, MOVING_RUNS + 1)
    pairs = in_parallel(lambda run: simulate_both(program, RngRun=run, **MOVING), runs)
    delivery = [[result["delivered"] / result["sent"] for result in pair] for pair in pairs]
    ours, theirs = (statistics.mean(column) for column in zip(*delivery, strict=True))
    worst = min(our - their for our, their in delivery)
    control = [statistics.mean(pair[side]["control_tx"] for pair in pairs) for side in [0, 1]]
    table.add(
        f"ns-3 AODV: delivery over {MOVING_RUNS} paired moving runs, at most 0.01 lower",
        f"{ours:.4f} against {theirs:.4f}; worst pair {worst:+.4f}; "
        f"control messages {control[0]:.0f} against {control[1]:.0f}",
        ours >= theirs - DELIVERY_MARGIN,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="manet-scenario")
    parser.add_argument("--quick", action="store_true", help="only the still shapes")
    arguments = parser.parse_args()
    table = Table()
    compare_shapes(arguments.program, table)
    if not arguments.quick:
        compare_scattered(arguments.program, table)
        compare_moving(arguments.program, table)
    return 0 if table.passed else 1


if __name__ == "__main__":
    sys.exit(main())
