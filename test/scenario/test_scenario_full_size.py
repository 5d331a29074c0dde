"""Delivery and overhead with 90 nodes, 10 flows and 300 s, on each of three seeds."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from scenario_program import MODULE_PROTOCOLS, simulate

pytestmark = pytest.mark.full_size

FIRST_PROTOCOLS = ["aodv", "aomdv", "aomr-lm"]


def run_three_seeds(protocol, **flags):
    def run(seed):
        result = simulate(protocol=protocol, nodes=90, flows=10, duration=300, RngRun=seed, **flags)
        delivery = result["delivered"] / result["sent"]
        print(protocol, seed, f"{delivery:.4f}", result["control_tx"], result["drops"])
        return delivery, result["control_tx"]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return zip(*pool.map(run, [1, 2, 3]), strict=True)


@pytest.mark.parametrize("protocol", FIRST_PROTOCOLS)
def test_delivery_and_overhead_with_the_papers_batteries(protocol):
    delivery, control = run_three_seeds(protocol)
    assert min(delivery) >= 0.97
    assert max(control) <= 24000


@pytest.mark.parametrize(
    "protocol", [name for name in MODULE_PROTOCOLS if name not in FIRST_PROTOCOLS]
)
def test_delivery_when_no_relay_refuses_work(protocol):
    delivery, _ = run_three_seeds(protocol, batteryMin=500, batteryMax=1000)
    assert min(delivery) >= 0.95
