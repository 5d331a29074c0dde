"""Prints the latest first death that a campaign's flows allow, if all their packets arrive.

    lifetime_cap.py CAMPAIGN

A flow's two ends pay for its packets, whatever the path. This holds for the energy model
`addressed`, without RTS, and for UDP on the WaveLAN radio.
"""

import json
import statistics
import sys
from pathlib import Path
from typing import Any

# Two preambles, and at 2 Mb/s a data frame with 512 + 64 bytes and an ACK with 14.
JOULES_A_PACKET = 0.2818 * (2 * 192e-6 + (576 + 14) * 8 / 2e6)
PACKETS_A_SECOND = 4


def cap_s(result: dict[str, Any]) -> float:
    caps = [result["duration_s"]]
    for number, node in enumerate(result["nodes"]):
        starts = [
            f["start_s"] for f in result["flows"] if number in (f["source"], f["destination"])
        ]
        if starts:
            flow_seconds = node["initial_j"] / (JOULES_A_PACKET * PACKETS_A_SECOND)
            caps.append((flow_seconds + sum(starts)) / len(starts))
    return float(min(caps))


def main() -> None:
    runs = (json.loads(path.read_text("utf-8")) for path in Path(sys.argv[1]).glob("runs/*/*.json"))
    by_seed = {run["result"]["settings"]["given"]["RngRun"]: cap_s(run["result"]) for run in runs}
    caps = [cap for seed, cap in by_seed.items() if seed <= 1_000_000_000]
    mean, least, most = statistics.mean(caps), min(caps), max(caps)
    print(f"{len(caps)} seeds: mean {mean:.0f} s, {least:.0f} to {most:.0f} s")


if __name__ == "__main__":
    main()
