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


def test_no_two_files_of_a_folder_import_each_other():
    files = (ROOT / "rust/lab/src").rglob("*/*.rs")
    imports = {
        (file.with_suffix(""), file.with_name(name))
        for file in files
        for name in re.findall(r"(?:super|crate::report)::(\w+)::", file.read_text())
    }
    assert len(imports) > 20
    assert not {(one, other) for one, other in imports if one != other and (other, one) in imports}
