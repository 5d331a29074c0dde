"""Stands in for manet-scenario, with results simple enough to average on paper.

With p the protocol's place in PROTOCOLS and s the seed, a run delivers 70 + s * (1 + p) of 100
packets, with a delay of 10 + 5p + s + nodes / 10 ms. On batteries under 5 J, one node dies at
100 * (1 + p) + s seconds. MOCK_CRASH and the like hold a pattern for the flags of runs to spoil.

Only the last three digits of a seed count. Each 0.1 of Thrifty's Share above 0.5 costs a packet,
and delays the death by 10 s; with 50 nodes it hastens the death by 30 s. Eager changes nothing.
MOCK_DELAYS holds other delays, in ms, by protocol and seed.
Version v of a user's own protocol counts 10v + s probes. A Python file or a loaded TypeId has the
attribute Weight, and counts as many probes as weights.txt in the working folder says.
"""

import json
import os
import re
import sys
import time
import zlib
from pathlib import Path

PROTOCOLS = {
    "aodv": "multipath::Aodv",
    "aomdv": "multipath::Aomdv",
    "aomr-lm": "multipath::AomrLm",
    "aodvme-plus": "multipath::AodvmePlus",
    "ns3-olsr": "olsr::RoutingProtocol",
    "my-own": "multipath::MyOwn",
    "mmbcr": "multipath::Mmbcr",
    "thrifty": "multipath::Thrifty",
}
ALPHA = "ns3::multipath::AomrLm::Alpha"
SHARE = "ns3::multipath::Thrifty::Share"
# Tests rewrite these two, as a build would. An older program has neither.
MODULE_HASH = None
SOURCE_HASHES = {}
FLAGS = [
    {"name": "nodes", "type": "int", "default": 90, "min": 2, "max": 10000},
    {"name": "flows", "type": "int", "default": 1, "min": 0, "max": 1000},
    {"name": "duration", "type": "float", "default": 300, "min": 1, "unit": "s"},
    {"name": "maxSpeed", "type": "float", "default": 5, "min": 0, "unit": "m/s"},
    {"name": "batteryMin", "type": "float", "default": 10, "min": 0, "unit": "J"},
    {"name": "energyModel", "type": "choice", "choices": ["addressed", "overhearing"]},
    {"name": "transport", "type": "choice", "choices": ["udp", "tcp"]},
    {"name": "flowList", "type": "list"},
    *({"name": name, "type": "file"} for name in ["mobilityTrace", "traffic", "activity"]),
]
LOADED = {}


def load(flags):
    """A library holds the TypeId as text. A Python file names its class and its local modules."""
    name = flags.get("protocol", "")
    if name.endswith(".py"):
        code = Path(name).read_text()
        if not (found := re.search(r"class (\w+)", code)):
            sys.exit(f"manet-scenario: error: {name} has no class")
        for module in re.findall(r"import (\w+)", code):
            code += Path(name).with_name(f"{module}.py").read_text()
        PROTOCOLS[name] = f"multipath::{found[1]}"
        LOADED[name] = {"source_hash": str(zlib.crc32(code.encode())), "counters": ["probes"]}
    elif "::" in name:
        if not any(name in Path(f).read_text() for f in flags.get("load", "").split(",") if f):
            sys.exit(f"manet-scenario: error: unknown type {name}")
        PROTOCOLS[name] = name.removeprefix("ns3::")
        LOADED[name] = {}


def describe():
    attributes = {
        ALPHA: "x",
        **{f"ns3::multipath::RoutingProtocol::Hello{n}": "x" for n in ["Mode", "Interval"]},
        "ns3::multipath::RoutingProtocol::MaxQueueTime": "+3e+10ns",
        "ns3::multipath::Mmbcr::RreqWaitTime": "+1e+08ns",
        SHARE: "0.5",
        "ns3::multipath::Thrifty::Eager": "true",
        **{f"ns3::{PROTOCOLS[name]}::Weight": "1" for name in LOADED},
    }
    return {
        "ns3_version": "3.mock",
        "module_version": "0.mock",
        **({"module_hash": MODULE_HASH} if MODULE_HASH else {}),
        "protocols": [
            {"name": name, "type_id": f"ns3::{kind}"}
            | (
                {"source_hash": SOURCE_HASHES[name], "counters": ["probes"]}
                if name in SOURCE_HASHES
                else LOADED.get(name, {})
            )
            for name, kind in PROTOCOLS.items()
        ],
        "flags": FLAGS,
        "attributes": [{"name": name, "default": value} for name, value in attributes.items()],
    }


def settings(flags):
    own = f"ns3::{PROTOCOLS[flags['protocol']]}::"
    shared = "ns3::multipath::RoutingProtocol::" if "multipath" in own else own
    attributes = [a for a in describe()["attributes"] if a["name"].startswith((own, shared))]
    defaults = {each["name"]: each["default"] for each in FLAGS + attributes if "default" in each}
    given = {name: value for name, value in flags.items() if name not in ["protocol", "map"]}
    return {"given": given, "default": {n: v for n, v in defaults.items() if n not in given}}


def result(flags):
    place, seed = list(PROTOCOLS).index(flags["protocol"]), int(flags["RngRun"]) % 1000
    nodes, duration = int(flags.get("nodes", 90)), float(flags.get("duration", 300))
    sent = 0 if flags.get("flows") == "0" or spoils("SILENT") else 100
    tenths = round(10 * float(flags.get(SHARE, 0.5))) - 5
    delivered = min(sent, 70 + seed * (1 + place) - 20 * spoils("LOSSY") - tenths)
    death = 100 * (1 + place) + seed + tenths * (-30 if nodes == 50 else 10)
    deaths = [death] if float(flags.get("batteryMin", 10)) < 5 and death < duration else []
    extra = round(10 * float(flags.get(ALPHA, 0))) + len(os.environ.get("NS_GLOBAL_VALUE", ""))
    times = [0, duration / 2, duration]
    record = {
        "ns3_version": "3.mock",
        "module_version": "0.mock",
        "duration_s": duration,
        "sent": sent,
        "delivered": delivered,
        "drops": {"no_route": sent - delivered, "queue_full": 0},
        "in_flight": int(spoils("MISCOUNT")),
        "delay_mean_s": (10 + 5 * place + seed + nodes / 10) / 1000 if delivered else None,
        "discoveries": 2,
        "control_tx": 100 * nodes + seed + extra,
        "frames_tx": 1000,
        "energy_mean_j": 1 + place,
        "energy_total_j": (1 + place) * nodes,
        "first_death_s": min(deaths, default=None),
        "death_times_s": deaths,
        "series": {
            "time_s": times,
            "alive": [nodes - sum(death <= now for death in deaths) for now in times],
            "energy_mean_j": [(1 + place) * now / duration for now in times],
        },
    }
    if not spoils("OLD"):
        record |= {"throughput_bps": 100 * delivered, "jitter_mean_s": 0.002, "delay_p95_s": 0.05}
        record |= {
            "control_malformed": 7 * spoils("MALFORMED"),
            "discovery_delay_mean_s": 0.05 + 0.1 * spoils("WAITING"),
        }
        record |= explanations(record, place, seed, nodes) | {"settings": settings(flags)}
    if delays := os.environ.get("MOCK_DELAYS"):
        record["delay_mean_s"] = json.loads(delays)[flags["protocol"]][seed - 1] / 1000
    if version := SOURCE_HASHES.get(flags["protocol"]):
        record["counters"] = {"probes": 10 * int(version) + seed}
    if flags["protocol"] in LOADED and os.path.exists("weights.txt"):
        record["counters"] = {"probes": int(Path("weights.txt").read_text())}
    if spoils("MEDIAN"):
        record["delay_p50_s"] = 0.004
    if spoils("ATTACKED"):
        for node, kind in enumerate(["greyhole", "blackhole"] * 2):
            record["nodes"][node]["attacker"] = kind
    if spoils("SHUNNING"):
        record["shunned"] = {"attackers": seed * spoils("ATTACKED"), "honest": 2}
    if spoils("RANDOM"):
        record["frames_tx"] = os.getpid()
    if "map" in flags:
        path = [1, 0] if flags["protocol"] == "aomdv" else [0, 1]
        frame = {"x": [0, 200], "y": [0, 0], "paths": [path]}
        left = [[100, 0.2], [75, 0.1], [50, 0]]
        frames = [
            {"time_s": t, "remaining_j": j, **frame} for t, j in zip(times, left, strict=True)
        ]
        record["map"] = {"width_m": 840, "height_m": 840, "range_m": 250, "frames": frames}
    return record


def explanations(record, place, seed, count):
    """Node 0 sends to node 1 through node 2. The one that dies is node 2, or with seed 3 node 3.

    10 packets are lost in a partition, all in the first half of the run, and the others in the
    second. The service ends 10 s after the death.
    """
    sent, delivered, death = record["sent"], record["delivered"], record["first_death_s"]
    shares = {"own_data": 0.1, "relayed_data": 0.2, "control": 0.3, "overheard": 0.4, "idle": 0}
    if spoils("LOADED"):
        shares |= {"overheard": 0.1, "load": 0.3}
    used = 9.5 if spoils("SPENT") else 1
    nodes = [{"initial_j": 10, "used_j": used, "forwarded": int(n == 2)} for n in range(count)]
    if death:
        drain = dict.fromkeys(shares, 0) | {
            "control": 2,
            "overheard" if seed == 3 else "relayed_data": 8,
        }
        nodes[2 + (seed == 3)] |= {"died_s": death, "used_j": 10, "energy_by_use_j": drain}
    paths = {"held_mean": 1 + place, "failovers": 4 * place, "failovers_delivering": 3 * place}
    return {
        "nodes": nodes,
        "flows": [
            {"source": 0, "destination": 1, "start_s": 0, "sent": sent, "delivered": delivered}
        ],
        "connected": max(sent - 10, 0),
        "connected_lost": max(sent - delivered - 10, 0),
        "service_s": death + 10 if death and death + 10 < record["duration_s"] else None,
        "stretch_mean": 1.25,
        "energy_fairness": 0.5,
        "energy_by_use_j": {use: share * record["energy_total_j"] for use, share in shares.items()},
        "paths": None if "--protocol=ns3-olsr" in sys.argv else paths | {"salvaged": seed},
        "series": record["series"]
        | {"sent": [0, sent // 2, sent], "delivered": [0, min(40, delivered), delivered]},
    }


def spoils(how):
    pattern = os.environ.get(f"MOCK_{how}")
    return bool(pattern and re.search(pattern, " ".join(sys.argv[1:])))


def complain(severity, flag, message):
    as_json = json.dumps({"severity": severity, "flags": [flag], "message": message})
    plain = f"manet-scenario: {severity}: {message}"
    print(as_json if "MANET_COMPLAINTS" in os.environ else plain, file=sys.stderr)


def main():
    flags = dict(argument[2:].partition("=")[::2] for argument in sys.argv[1:])
    load(flags)
    if "describe" in flags:
        return print(json.dumps(describe()))
    if float(flags.get(ALPHA, 0)) > 1:
        complain("bad_input", ALPHA, "That must be from 0 to 1")
        sys.exit(2)
    if spoils("UNSOUND"):
        complain("bad_input", "mobilityTrace", f"{flags['mobilityTrace']} is unsound")
        sys.exit(2)
    if spoils("WARN"):
        complain("warning", "nodes", "mind this")
    if "check" in flags:
        return None
    with open(os.environ["MOCK_LOG"], "a") as log:
        print(json.dumps({"pid": os.getpid(), "args": sys.argv[1:]}), file=log)
    deadline = time.monotonic() + 120
    while spoils("HANG") and not os.path.exists(os.environ["MOCK_RELEASE"]):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    if spoils("CHATTY"):
        complain("warning", "nodes", "a late warning")
        print("manet-multipath: a warning of the module\n" * 2, end="", file=sys.stderr)
        print("debugging\n" * 2000 + "no end of line " * 1000, end="", file=sys.stderr)
    if spoils("PANIC"):
        place = "/home/x/protocols/hashy.rs:14:9 (node 3, 12.5 s)"
        speaker = os.environ["MOCK_SPEAKER"]
        error = f"{speaker}: error: protocol hashy panicked at {place}:\nindex out of bounds"
        sys.exit(error + "\nflushed late" * 100)
    if spoils("RAISE"):
        frame = '  File "frugal.py", line 9, in answers\n    return 1 / 0\nZeroDivisionError'
        sys.exit(f"Traceback (most recent call last):\n{frame}\nmanet-scenario: error: it failed")
    if spoils("CRASH"):
        print("assert failed. <b>cond</b>", file=sys.stderr, flush=True)
        os.kill(os.getpid(), 9)
    return print("{ cut short" if spoils("GARBAGE") else json.dumps(result(flags)))


main()
