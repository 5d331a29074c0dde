"""One version of the module gives one set of results.

results-by-version.json is a record, and says nothing about whether the results are right.
Run this file as a script to add to it. It never replaces an entry.
"""

import json
from pathlib import Path

import pytest
from scenario_program import DESCRIPTION, ROOT, simulate

RECORD = Path(__file__).with_name("results-by-version.json")
VERSION = DESCRIPTION["module_version"]
OURS = [
    protocol["name"]
    for protocol in DESCRIPTION["protocols"]
    if "source_hash" not in protocol and not protocol["name"].startswith("ns3-")
]
NETWORK = {"nodes": 20, "width": 700, "height": 500, "flows": 4, "minSpeed": 10, "maxSpeed": 20}
# Links break and nodes die in the first. Links are lossy in the second.
CASES = [
    {"duration": 60, "batteryMin": 0.05, "batteryMax": 0.3, "endBattery": 0.5, "capacity": 0.5},
    {"duration": 8, "fading": 1, "rts": "true", "energyModel": "overhearing"},
]
KEYS = ["delivered", "control_tx", "frames_tx", "delay_mean_s", "energy_total_j"]


def results(protocol):
    runs = [simulate(protocol=protocol, **NETWORK, **case) for case in CASES]
    return " ".join(str(run[key]) for run in runs for key in KEYS)


@pytest.mark.skipif(DESCRIPTION["ns3_version"] != "3.44", reason="the record is of ns-3.44")
@pytest.mark.parametrize("protocol", OURS)
def test_results_change_only_with_the_version(protocol):
    recorded = json.loads(RECORD.read_text()).get(VERSION, {})
    assert protocol in recorded, f"record version {VERSION}, as CONTRIBUTING.md says"
    assert results(protocol) == recorded[protocol], (
        f"{protocol} no longer gives the results of version {VERSION}. If you meant that, "
        "raise the version as CONTRIBUTING.md says."
    )


def test_the_version_is_the_same_everywhere():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"\n## {VERSION}\n" in (ROOT / "CHANGELOG.md").read_text()


if __name__ == "__main__":
    assert DESCRIPTION["ns3_version"] == "3.44"
    record = json.loads(RECORD.read_text())
    entry = record.setdefault(VERSION, {})
    entry.update({name: results(name) for name in OURS if name not in entry})
    RECORD.write_text(json.dumps(record, indent=2) + "\n")
