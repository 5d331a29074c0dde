"""Compares every protocol with ns-3's AODV on random radios. See validation/README.md."""

import argparse
import math
import random
import shlex
import statistics
import subprocess
import sys
from pathlib import Path

from comparison import Position, Table, in_parallel

PEER = "ns3-aodv"
LEAST_SHARE = 0.75
# Four seeds take a few seconds, but ns-3's AODV can get stuck with two radios on one channel.
LONGEST_RUN_S = 300
DEFAULT_DBM = 16.0206
ANY_MANAGER = ["Ideal", "ThompsonSampling"]
OLD_MANAGERS = [*ANY_MANAGER, "Minstrel", "Arf", "Aarf", "Amrr", "Cara", "Onoe", "Rraa"]
HT_MANAGERS = [*ANY_MANAGER, "MinstrelHt"]
# The last of each list is a fixed rate.
MANAGERS = {
    "a": [*OLD_MANAGERS, "OfdmRate12Mbps"],
    "b": [*OLD_MANAGERS, "DsssRate2Mbps"],
    "g": [*OLD_MANAGERS, "ErpOfdmRate12Mbps"],
    "p": [*OLD_MANAGERS, "OfdmRate6MbpsBW10MHz"],
    "n": [*HT_MANAGERS, "HtMcs0"],
    "ac": [*HT_MANAGERS, "VhtMcs0"],
    "ax": [*HT_MANAGERS, "HeMcs0"],
}


def draw_places(dice: random.Random) -> list[Position]:
    """A crooked line with nodes beside it. Each node is within 40 m of an earlier one, and on
    ns-3's default channel a frame carries 51 m, so two-way links join them all."""
    gap = dice.uniform(25, 40)

    def step(start: Position, angle: float, metres: float) -> Position:
        return start[0] + metres * math.cos(angle), start[1] + metres * math.sin(angle)

    line: list[Position] = [(0, 0)]
    for _ in range(dice.randint(2, 4)):
        line.append(step(line[-1], dice.uniform(-0.5, 0.5), gap))
    beside = [
        step(dice.choice(line), dice.uniform(0, math.tau), dice.uniform(10, gap))
        for _ in range(dice.choice([0, 0, 1, 2, 3]))
    ]
    return [*line[:-1], *beside, line[-1]]


def draw_flags(number: int) -> list[str]:
    dice = random.Random(number)
    standard = dice.choice(list(MANAGERS))
    places = draw_places(dice)
    loud_share = dice.choice([0, 0, 0.4])
    powers = [DEFAULT_DBM + dice.uniform(3, 15) * (dice.random() < loud_share) for _ in places]
    flows = [0, len(places) - 1]
    if dice.random() < 0.3:
        flows += dice.sample(range(len(places)), 2)
    nodes = zip(places, powers, strict=True)
    flags = {
        "standard": standard,
        "manager": dice.choice(MANAGERS[standard]),
        "qos": int(standard in ("n", "ac", "ax") or dice.random() < 0.3),
        "rts": int(dice.random() < 0.25),
        "fading": dice.choice([0, 1, 3]),
        "interfaces": dice.choice(["one"] * 6 + ["two-channels", "one-channel"]),
        "nodes": ",".join(f"{x:.1f},{y:.1f},{dbm:.2f}" for (x, y), dbm in nodes),
        "flows": ",".join(map(str, flows)),
    }
    return [f"--{name}={value}" for name, value in flags.items()]


def delivery(command: list[str]) -> float | None:
    """The share of packets that arrived, or None if the simulation did not end well."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=LONGEST_RUN_S)
    except subprocess.TimeoutExpired:
        print(shlex.join(command), f"did not end in {LONGEST_RUN_S} s", sep="\n", file=sys.stderr)
        return None
    if done.returncode != 0:
        print(shlex.join(command), done.stderr.strip(), sep="\n", file=sys.stderr)
        return None
    sent, delivered = map(int, done.stdout.split())
    return delivered / sent


def compare(program: Path, number: int, protocols: list[str]) -> dict[str, float] | None:
    """Each protocol's delivery, or None where ns-3 cannot even run its own AODV."""
    flags = draw_flags(number)
    theirs = delivery([str(program), f"--protocol={PEER}", *flags])
    if theirs is None:
        return None
    ours = {name: delivery([str(program), f"--protocol={name}", *flags]) for name in protocols}
    # A crash falls short of any delivery.
    found = {name: -1 if share is None else share for name, share in ours.items()}
    short = [f"{name} {share:.2f}" for name, share in found.items() if share < LEAST_SHARE * theirs]
    if short:
        print(f"set-up {number}: {PEER} {theirs:.2f},", ", ".join(short), file=sys.stderr)
        print("   ", shlex.join([str(program), *flags]), file=sys.stderr)
    return {PEER: theirs, **found}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--first", type=int, default=1, help="the number of the first set-up")
    parser.add_argument("--count", type=int, default=200, help="how many set-ups to compare")
    parser.add_argument("--protocols", nargs="+", help="all by default")
    options = parser.parse_args()
    protocols = options.protocols or subprocess.check_output([options.program], text=True).split()

    results: list[dict[str, float]] = []
    first = options.first
    # Set-ups that ns-3 cannot run are replaced.
    while len(results) < options.count:
        if first > options.first + 2 * options.count + 10:
            raise SystemExit("ns-3 cannot run its own AODV in most of these set-ups.")
        numbers = range(first, first + options.count - len(results))
        compared = in_parallel(lambda n: compare(options.program, n, protocols), numbers)
        results += [result for result in compared if result]
        first = numbers.stop

    table = Table()
    theirs = statistics.mean(result[PEER] for result in results)
    for name in protocols:
        enough = sum(result[name] >= LEAST_SHARE * result[PEER] for result in results)
        ours = statistics.mean(result[name] for result in results)
        table.add(
            f"{name} on random radios",
            f"{enough} of {len(results)} set-ups reach {LEAST_SHARE} of ns-3's AODV; "
            f"mean delivery {ours:.3f} against {theirs:.3f}",
            enough == len(results),
        )
    return 0 if table.passed else 1


if __name__ == "__main__":
    sys.exit(main())
