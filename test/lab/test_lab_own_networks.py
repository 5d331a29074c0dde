"""The quick versions of the experiments that docs/own-network.md describes."""

import re

import pytest
from lab_bench import BIN, ROOT


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("drones", "delivery-by-maxspeed"),
        ("vehicles", "delivery-by-nodes"),
        ("attackers", "blackholes-delivery-by-blackholes"),
    ],
)
def test_the_experiment_ends_in_a_figure(bench, name, figure):
    experiment = ROOT / f"experiments/{name}.toml"
    scenario = BIN / "manet-scenario"
    bench.command("run", experiment, "--quick", "--out", bench.out, "--scenario", scenario)
    assert {row["status"] for row in bench.rows()} == {"ok"}
    assert not re.findall(r"In \d+ of the runs.*", bench.report())
    assert all(0 < float(row["mean"]) <= 100 for row in bench.rows(f"figures/{figure}.csv"))
    assert (bench.out / f"figures/{figure}.pdf").read_bytes().startswith(b"%PDF")


def test_a_warning_about_every_seeds_trace_is_given_once(bench):
    traces = ROOT / "experiments/vehicles"
    bench.write(f"""protocols = ["aodv"]
        runs = 3
        scenario = {{ mobilityTrace = "{traces}/road10-{{seed}}.tcl", duration = 1 }}""")
    bench.run("--scenario", BIN / "manet-scenario")
    assert bench.report().count("looks like SUMO") == 1
    assert "In 3 of the runs, for this file and others" in bench.report()
