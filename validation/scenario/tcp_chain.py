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
    flags = [f"--mobilityTrace={movement}", f"--traffic={traffic}", f"--duration={seconds + 1}"]
    ours = json.loads(run(program, "--protocol=aodv", *flags))["throughput_bps"]
    script = Path(__file__).with_name("tcp-chain.tcl")
    printed = run("ns", script, hops + 1, seconds + 1, movement, traffic).split()
    segments = int(printed[printed.index("acknowledged") + 1])
    return ours, 8 * SEGMENT_BYTES * segments / seconds


def run(*words: object) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def main() -> int:
    is_quick = "--quick" in sys.argv
    failures = 0
    for hops, window in CASES[:2] if is_quick else CASES:
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = goodputs(sys.argv[1], Path(folder), hops, window, 10 if is_quick else 60)
        passes = abs(ours / theirs - 1) < TOLERANCE
        failures += not passes
        check = f"TCP's goodput within {TOLERANCE:.0%} of ns-2's: {hops + 1} nodes, window {window}"
        figures = f"{ours / 1000:.0f} against {theirs / 1000:.0f} kb/s"
        print(check, figures, "pass" if passes else "FAIL", sep="\t")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
