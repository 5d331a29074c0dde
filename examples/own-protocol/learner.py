"""Learns what a hop should cost, over many runs, by an evolution strategy.

`python3 learner.py` trains, and writes learner-weights.json. learner.toml then judges the weights
on seeds that the training has not seen.
"""

import argparse
import json
import math
import random
from collections.abc import Sequence
from pathlib import Path

import manet_multipath as manet
from manet_multipath import Answer, Here, Metrics, RequestCopy, Search

WEIGHTS = Path(__file__).with_name("learner-weights.json")
FEATURES = ["low_energy", "weak_signal", "speed"]
# As in learner.toml, whose seeds start at 1.
NETWORK = {"nodes": 30, "width": 700, "height": 700, "maxSpeed": 10, "flows": 4, "duration": 80}
NETWORK_ENERGY = {"batteryMin": 0.1, "batteryMax": 1.0, "endBattery": 5}
FIRST_TRAINING_SEED = 1000


class Learner(manet.Protocol):
    rules = manet.Rules(
        paths=manet.PerFlow(max_paths=1),
        answering=manet.Destination(wait=manet.Parameter.RREQ_WAIT),
        request_metrics=["cost"],
        uses_motion=True,
        uses_radio=True,
    )
    rreq_wait_time = manet.Parameter.RREQ_WAIT
    trained = manet.Parameter(True, "False makes every hop cost the same.")
    # All nodes share these. While it trains, `train` sets them before each run.
    weights: list[float] = []

    def __init__(self) -> None:
        if not self.trained:
            self.weights = [0.0] * len(FEATURES)
        elif not Learner.weights:
            saved = json.loads(WEIGHTS.read_text())
            Learner.weights = [saved[feature] for feature in FEATURES]

    def start_request(self, here: Here, search: Search) -> Metrics:
        return [0.0]

    def request_arrives(self, here: Here, carried: Metrics) -> Metrics:
        """Each feature is roughly from 0 to 1."""
        low_energy = max(0.0, 1 - here.energy_j)
        weak_signal = max(0.0, 1 - ((here.rssi_dbm() or 0) + 64.4) / 8)
        speed = math.hypot(*here.velocity()) / 10
        score = sum(
            w * x for w, x in zip(self.weights, [low_energy, weak_signal, speed], strict=True)
        )
        return [carried[0] + math.exp(min(score, 10))]

    def answers(self, here: Here, copies: Sequence[RequestCopy]) -> list[Answer]:
        ranked = manet.best_first(copies, lambda copy: -copy.metrics[0])
        return manet.answer_each(ranked[:1], lambda copy: [])


def delivery(weights: list[float], seed: int) -> float:
    Learner.weights = weights
    result = manet.run(Learner, RngRun=seed, **NETWORK, **NETWORK_ENERGY)
    return float(result["delivered"] / result["sent"])


def train(rounds: int) -> None:
    """Each round tries a random step and its opposite on one network, and moves to the better."""
    generator = random.Random(1)
    weights = [0.0] * len(FEATURES)
    for number in range(rounds):
        step = [generator.gauss(0, 1.5) for _ in weights]
        ahead, behind = (
            delivery(
                [w + sign * s for w, s in zip(weights, step, strict=True)],
                FIRST_TRAINING_SEED + number,
            )
            for sign in (1, -1)
        )
        weights = [w + 3 * (ahead - behind) * s for w, s in zip(weights, step, strict=True)]
        print(f"round {number + 1}: {ahead:.3f} and {behind:.3f}", [round(w, 2) for w in weights])
    saved = {feature: round(w, 4) for feature, w in zip(FEATURES, weights, strict=True)}
    WEIGHTS.write_text(json.dumps(saved, indent=2) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=100, help="each takes two runs")
    train(parser.parse_args().rounds)
