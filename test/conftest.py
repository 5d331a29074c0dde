"""With MANET_TEST_SAMPLE=N, a test that runs for each protocol runs for N of them."""

import os
import zlib
from collections import defaultdict


def own_protocol_of(item):
    protocol = getattr(item, "callspec", None) and item.callspec.params.get("protocol")
    return protocol if protocol and not protocol.startswith("ns3-") else None


def pytest_collection_modifyitems(config, items):
    sample = int(os.environ.get("MANET_TEST_SAMPLE") or 0)
    protocols = defaultdict(set)
    for item in filter(own_protocol_of, items):
        protocols[item.originalname].add(own_protocol_of(item))

    def is_left_out(item):
        if not sample or not own_protocol_of(item):
            return False
        # Each test starts at another place in the list.
        names = sorted(protocols[item.originalname])
        place = names.index(own_protocol_of(item)) + zlib.crc32(item.originalname.encode())
        return place % len(names) >= sample

    config.hook.pytest_deselected(items=[item for item in items if is_left_out(item)])
    items[:] = [item for item in items if not is_left_out(item)]
