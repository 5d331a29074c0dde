"""MANET_PROTOCOLS as a user sets it. `cargo check` is enough to meet each error."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = (ROOT / "examples/own-protocol/calm.rs").read_text()

pytestmark = pytest.mark.skipif(not shutil.which("cargo"), reason="needs cargo")


def check(folder):
    return subprocess.run(
        ["cargo", "check", "--quiet", "--package", "manet-core"],
        cwd=ROOT,
        env={**os.environ, "MANET_PROTOCOLS": str(folder), "MAKEFLAGS": ""},
        capture_output=True,
        text=True,
        timeout=1800,
    )


def refusal(folder):
    done = check(folder)
    assert done.returncode != 0
    return done.stderr


def renamed(name, type_name):
    return EXAMPLE.replace('"calm"', f'"{name}"').replace('"Calm"', f'"{type_name}"')


def test_a_folder_may_have_any_name_and_hold_other_files(tmp_path):
    folder = tmp_path / 'my "own" {protocols} é'
    (folder / "shared").mkdir(parents=True)
    (folder / "shared/costs.rs").write_text("pub const WEAK: f64 = 4.0;\n")
    (folder / "._calm.rs").write_bytes(b"\0\5\26\7")
    (folder / "notes.txt").write_text("not Rust")
    shares = EXAMPLE.replace("{ 4.0 }", "{ costs::WEAK }")
    (folder / "my-calm.rs").write_text(shares + '#[path = "shared/costs.rs"]\nmod costs;\n')
    windows = renamed("calm2", "Calm2").replace("\n", "\r\n")
    (folder / "2.rs").write_bytes(windows.encode("utf-8-sig"))
    done = check(folder)
    assert (done.returncode, done.stderr) == (0, "")

    # A file that is added later is seen.
    (folder / "twin.rs").write_text(EXAMPLE)
    assert "twin.rs: its name is taken" in refusal(folder)


def test_a_wrong_folder_is_named(tmp_path):
    assert f"{tmp_path}/absent: cannot read that folder" in refusal(tmp_path / "absent")
    assert "absolute path" in refusal("examples/own-protocol")
    assert "no .rs file" in refusal(tmp_path)
    file = tmp_path / "calm.rs"
    file.write_text(EXAMPLE, encoding="utf-16")
    assert "name the folder that holds it" in refusal(file)
    assert f"{file} must be saved as UTF-8" in refusal(tmp_path)
    file.write_text("pub fn helper() {}\n")
    assert f"{file} has no `pub const DEFINITION`" in refusal(tmp_path)


def test_each_faulty_definition_is_named(tmp_path):
    faults = [
        (renamed("aomrlm", "Aomrlm"), "its name is taken"),
        (renamed("battery", "Battery"), "its name is taken"),
        (renamed("ns3-olsr", "Ns3Olsr"), "its name is taken"),
        (renamed("my calm", "MyCalm"), "name must be like"),
        (renamed("one", "Other"), "name must be like"),
        (renamed("a", "A").replace('"BusyQueue"', '"busy queue"'), "a parameter's name must be"),
        (renamed("b", "B").replace('"BusyQueue"', '"WeakSignal"'), "a parameter is listed twice"),
        (renamed("c", "C").replace('"BusyQueue"', '"MaxJitter"'), "a parameter is listed twice"),
        (renamed("d", "D").replace("-62.0", "62.0"), "a parameter's default is outside"),
    ]
    for index, (text, _) in enumerate(faults):
        (tmp_path / f"{index}.rs").write_text(text)
    said = refusal(tmp_path)
    for index, (_, fault) in enumerate(faults):
        assert f"{tmp_path}/{index}.rs: {fault}" in said


def test_the_guide_quotes_the_example():
    guide = (ROOT / "docs/adding-a-protocol.md").read_text()
    blocks = [part.split("```")[0] for part in guide.split("```rust\n")[1:]]
    assert len(blocks) == 3
    for block in blocks:
        for paragraph in block.split("\n\n"):
            assert paragraph in EXAMPLE
