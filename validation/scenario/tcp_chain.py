"""tcp_chain.py PROGRAM [--quick]: TCP's goodput on a chain, against ns-2 on the same files."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

SEGMENT_BYTES = 1000
TOLERANCE = 0.03
# Hops and window. From three hops on, a window above 1 lets hidden nodes send at the same time,
# and the two simulators decide such collisions by different rules: see docs/energy.md.
CASES = [(4, 1), (2, 32), (1, 32), (1, 1), (2, 1), (3, 1), (6, 1)]
# From here on most frames are sent by an idle relay, and the MACs treat that differently.
# So ns-2 is set to do as ns-3 does: see tcp-chain.tcl. In ns-3 two backoffs in each round remain,
# as the relay beside each end has just sent when the answer comes. Those are added to ns-2's time.
LONG_HOPS = 3
MEAN_BACKOFF_S = 15.5 * 20e-6
# The two AODVs take different times to find the route, so the count starts later.
SETTLED_S = 4


def goodputs(
    program: str, folder: Path, hops: int, window: int, seconds: int
) -> tuple[float, float]:
    """Ours and ns-2's, in b/s."""
    movement, traffic = folder / "chain.tcl", folder / "ftp.tcl"
    places = (f"$node_({n}) set X_ {200 * n + 1}\n$node_({n}) set Y_ 1\n" for n in range(hops + 1))
    movement.write_text("".join(places))
    traffic.write_text(
        f"set tcp_(0) [$ns_ create-connection TCP $node_(0) TCPSink $node_({hops}) 0]\n"
        f"$tcp_(0) set window_ {window}\n$tcp_(0) set packetSize_ {SEGMENT_BYTES}\n"
        'set ftp_(0) [$tcp_(0) attach-source FTP]\n$ns_ at 1 "$ftp_(0) start"\n'
    )
    flags = ["--protocol=aodv", f"--mobilityTrace={movement}", f"--traffic={traffic}"]
    script = Path(__file__).with_name("tcp-chain.tcl")

    def our_bits(end_s: int) -> float:
        bps: float = json.loads(run(program, *flags, f"--duration={end_s}"))["throughput_bps"]
        return bps * (end_s - 1)

    def their_bits(end_s: int) -> float:
        printed = run("ns", script, hops + 1, end_s, movement, traffic, hops >= LONG_HOPS).split()
        return 8 * SEGMENT_BYTES * int(printed[printed.index("acknowledged") + 1])

    ours, theirs = (
        (bits(SETTLED_S + seconds) - bits(SETTLED_S)) / seconds for bits in [our_bits, their_bits]
    )
    if hops >= LONG_HOPS:
        theirs = 1 / (1 / theirs + 2 * MEAN_BACKOFF_S / (8 * SEGMENT_BYTES))
    return ours, theirs


def run(*words: object) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def main() -> int:
    is_quick = "--quick" in sys.argv
    failures = 0
    for hops, window in CASES[:2] if is_quick else CASES:
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = goodputs(sys.argv[1], Path(folder), hops, window, 6 if is_quick else 60)
        passes = abs(ours / theirs - 1) < TOLERANCE
        failures += not passes
        check = f"TCP's goodput within {TOLERANCE:.0%} of ns-2's: {hops + 1} nodes, window {window}"
        figures = f"{ours / 1000:.0f} against {theirs / 1000:.0f} kb/s"
        print(check, figures, "pass" if passes else "FAIL", sep="\t")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
