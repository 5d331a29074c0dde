"""The guide and the reference say what the source code does."""

import re
import runpy
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = (ROOT / "docs/protocol-reference.md").read_text()
GUIDE = (ROOT / "docs/adding-a-protocol.md").read_text()


def test_the_guide_quotes_the_example():
    example = (ROOT / "examples/own-protocol/calm.rs").read_text()
    blocks = re.findall(r"```rust\n(.*?)```", GUIDE, re.DOTALL)
    assert len(blocks) == 3
    for block in blocks:
        for paragraph in block.split("\n\n"):
            assert paragraph in example


def test_the_reference_is_made_from_the_present_source():
    assert runpy.run_path(ROOT / "scripts/protocol_reference.py")["render"]() == REFERENCE


def test_the_reference_has_every_name_that_a_protocol_imports():
    module = (ROOT / "rust/core/src/protocol/mod.rs").read_text()
    imports = " ".join(re.findall(r"^pub use ([^;]+);", module, re.MULTILINE))
    names = re.findall(r"\w+\b(?!::)", imports)
    names += re.findall(r"^(?:pub (?!use)\w+|    fn) (\w+)", module, re.MULTILINE)
    assert len(names) > 50
    missing = [n for n in names if not re.search(rf"(pub \w+|fn) {n}\b", REFERENCE)]
    # Nobody writes this trait: it follows from `Clone`.
    assert set(missing) == {"Duplicate", "duplicate", "clone"}


def test_the_guide_lists_every_part():
    parts = re.findall(r"pub fn (\w+)", REFERENCE.split("## Parts")[1])
    assert len(parts) > 10
    assert [part for part in parts if f"`{part}`" not in GUIDE.split("## Parts")[1]] == []
