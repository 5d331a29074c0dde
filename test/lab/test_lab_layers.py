"""Each of the lab's modules knows only those before it."""

import re

from lab_bench import ROOT

LAYERS = ["text", "program", "experiment", "campaign", "runner", "analysis", "report"]


def test_imports_go_one_way():
    for place, layer in enumerate(LAYERS[1:], start=1):
        files = list((ROOT / "rust/lab/src" / layer).rglob("*.rs"))
        used = {name for file in files for name in re.findall(r"crate::(\w+|\{)", file.read_text())}
        assert used, layer
        assert used <= set(LAYERS[: place + 1]), layer
