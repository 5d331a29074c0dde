"""What the comparisons share: running manet-scenario, topologies, and the table's lines."""

import json
import math
import os
import random
import subprocess
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Result = dict[str, Any]
Position = tuple[float, float]
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

RANGE_M = 250
DELIVERY_MARGIN = 0.01


class Table:
    def __init__(self) -> None:
        self.passed = True

    def add(self, check: str, figure: str, passed: bool) -> None:
        print(check, figure, "pass" if passed else "FAIL", sep="\t", flush=True)
        self.passed &= passed


def simulate(program: Path, *words: str, **flags: object) -> Result:
    has_energy = any(word.startswith("--energyModel") for word in words)
    command = [str(program), *words, *([] if has_energy else ["--energyModel=none"])]
    command += [f"--{name}={value}" for name, value in flags.items()]
    result: Result = json.loads(subprocess.check_output(command))
    return result


def in_parallel(function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    with ThreadPoolExecutor(int(os.environ.get("JOBS", 0)) or os.cpu_count()) as pool:
        return list(pool.map(function, items))


def write_positions(path: Path, positions: Sequence[Position]) -> Path:
    path.write_text(
        "".join(
            f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n$node_({node}) set Z_ 0\n"
            for node, (x, y) in enumerate(positions)
        )
    )
    return path


def fewest_hops(positions: Sequence[Position]) -> int | None:
    """From the first node to the last, by breadth-first search."""
    reached = {0}
    for hops in range(len(positions)):
        if len(positions) - 1 in reached:
            return hops
        reached = {
            node
            for node, position in enumerate(positions)
            if any(math.dist(position, positions[other]) <= RANGE_M for other in reached)
        }
    return None


def scatter(seed: int) -> list[Position]:
    """30 nodes in 840 m x 840 m, the first at least two hops from the last."""
    dice = random.Random(seed)
    while True:
        positions = [(1 + 838 * dice.random(), 1 + 838 * dice.random()) for _ in range(30)]
        if (fewest_hops(positions) or 0) >= 2:
            return positions


def shaped_topologies() -> dict[str, list[Position]]:
    """Shapes with only one sensible path from the first node to the last."""
    shapes: dict[str, list[Position]] = {
        f"chain of {nodes}": [(1 + 200 * node, 1) for node in range(nodes)]
        for nodes in [2, 3, 5, 9]
    }
    ring: list[Position] = [
        (400 + 330 * math.cos(step * math.tau / 9), 400 + 330 * math.sin(step * math.tau / 9))
        for step in range(9)
    ]
    shapes["ring of 9"] = [*ring[:2], *ring[3:], ring[2]]
    shapes["comb"] = [(1, 1), (201, 1), (401, 1), (601, 1), (201, 201), (601, 201), (801, 1)]
    shapes["horseshoe"] = [(1, 1), (1, 201), (1, 401), (201, 401), (401, 401), (401, 201), (401, 1)]
    return shapes
