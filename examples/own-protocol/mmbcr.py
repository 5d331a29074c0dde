"""MMBCR, min-max battery cost routing: a port of rust/core/src/protocols/mmbcr.rs."""

from collections.abc import Sequence

import manet_multipath as manet
from manet_multipath import Answer, Here, Metrics, RequestCopy, Search


class PyMmbcr(manet.Protocol):
    rules = manet.Rules(
        paths=manet.PerFlow(max_paths=1),
        answering=manet.Destination(wait=manet.Parameter.RREQ_WAIT),
        request_metrics=["cost"],
        reply_metrics=["cost"],
    )
    rreq_wait_time = manet.Parameter.RREQ_WAIT

    def start_request(self, here: Here, search: Search) -> Metrics:
        return [0.0]

    def relay_request(self, here: Here, carried: Metrics) -> Metrics:
        """A relay costs 1 / energy, and a route as much as its dearest relay."""
        return [max(carried[0], 1 / here.energy_j)]

    def answers(self, here: Here, copies: Sequence[RequestCopy]) -> list[Answer]:
        ranked = manet.best_first(copies, lambda copy: -copy.metrics[0])
        return manet.answer_each(ranked[:1], lambda copy: copy.metrics)
