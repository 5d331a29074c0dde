"""Judges the results of cargo-mutants: judge_mutants.py FOLDER/mutants.out."""

import re
import sys
from collections import Counter
from pathlib import Path

LEAST_CAUGHT = 0.9
# The files that hold the loop-freedom and path-choice rules.
RULES = re.compile(
    r"sequence\.rs|protocol/mod\.rs|protocols/|state/(route|table)\.rs"
    r"|router/(request|reply|data|maintenance)\.rs|router/parts/"
)


def read(path: Path) -> list[str]:
    """Names mutants without line and column, so that the names survive edits."""
    lines = path.read_text().splitlines() if path.exists() else []
    return [re.sub(r"^rust/core/src/(.*?):\d+:\d+", r"\1", line) for line in lines]


def main(folder: Path) -> int:
    missed = read(folder / "missed.txt")
    caught = len(read(folder / "caught.txt"))
    hung = len(read(folder / "timeout.txt"))
    viable = caught + hung + len(missed)
    share = (caught + hung) / max(viable, 1)

    equivalent = Counter(read(Path(__file__).with_name("equivalent-mutants.txt")))
    survivors = Counter(name for name in missed if RULES.match(name))
    unexplained = list((survivors - equivalent).elements())
    for name in unexplained:
        print(f"not caught: {name}", file=sys.stderr)

    rows = [
        (
            "Mutants caught",
            f"{caught + hung} of {viable} viable ({share:.1%}), {hung} by a hang",
            share >= LEAST_CAUGHT,
        ),
        (
            "Mutants left in loop freedom and path choice",
            f"{sum(survivors.values())}, of which {len(unexplained)} may change behaviour",
            viable > 0 and not unexplained,
        ),
    ]
    for check, figure, passed in rows:
        print(check, figure, "pass" if passed else "FAIL", sep="\t")
    return 0 if all(passed for _, _, passed in rows) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
