"""MANET_PROTOCOLS as a user sets it. `cargo check` is enough to meet each error."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = (ROOT / "examples/own-protocol/calm.rs").read_text()

pytestmark = pytest.mark.skipif(not shutil.which("cargo"), reason="needs cargo")


def check(folder, option="--quiet", inside_core=False):
    """As the build compiles the folder, or as `cargo test -p manet-core` does."""
    variables = {"MANET_OWN_PROTOCOLS": str(folder), "MAKEFLAGS": ""}
    variables["MANET_PROTOCOLS"] = str(folder) if inside_core else ""
    return subprocess.run(
        ["cargo", "check", option, "--package", "manet-own"],
        cwd=ROOT,
        env={**os.environ, **variables},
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
    assert '"calm.rs" needs one; code that protocols share' in refusal(tmp_path)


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


def test_a_hash_changes_with_each_file_that_the_protocol_uses(tmp_path):
    def hashes():
        lines = check(folder, "--message-format=json").stdout.splitlines()
        variables = dict(pair for line in lines for pair in json.loads(line).get("env", []))
        return variables["SOURCE_HASHES"].split()

    def changed_by(path, text):
        before = hashes()
        path.write_text(path.read_text() + text)
        return [old != new for old, new in zip(before, hashes(), strict=True)]

    folder = tmp_path / "my protocols"
    folder.mkdir()
    (tmp_path / "costs.rs").write_text('const _: &str = include_str!("table.txt");\n')
    (tmp_path / "table.txt").write_text("1")
    for name in "ab":
        shares = '#[path = "../costs.rs"]\nmod costs;\n'
        (folder / f"{name}.rs").write_text(renamed(name, name.upper()) + shares)
    (folder / "c.rs").write_text(renamed("c", "C"))
    assert changed_by(folder / "a.rs", "// edited") == [True, False, False]
    assert changed_by(tmp_path / "table.txt", "2") == [True, True, False]


def test_a_hash_map_gets_a_warning(tmp_path):
    (tmp_path / "calm.rs").write_text(EXAMPLE + "type _Map = std::collections::HashMap<u8, u8>;")
    done = check(tmp_path, "--color=never")
    assert (done.returncode, "calm.rs uses a HashMap" in done.stderr) == (0, True)


def test_every_protocol_of_ours_builds_from_a_users_folder(tmp_path):
    ours = [path for path in (ROOT / "rust/core/src/protocols").iterdir() if path.stem != "mod"]
    assert len(ours) > 10
    for path in ours:
        text = re.sub(r'^    name: "', '    name: "my-', path.read_text(), flags=re.MULTILINE)
        (tmp_path / path.name).write_text(text.replace('type_name: "', 'type_name: "My'))
    done = check(tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "other",
    [
        "super::own_0::DEFINITION.name",
        'manet_core::find_protocol("a").unwrap().name',
        "crate::protocols::PROTOCOLS[0].name",
    ],
)
def test_a_file_that_reaches_another_protocol_builds_only_inside_the_core(tmp_path, other):
    (tmp_path / "a.rs").write_text(renamed("a", "A") + f"// A comment may name {other}.")
    assert check(tmp_path).stderr == ""
    user = f"#[allow(dead_code)]\nfn other() -> &'static str {{ {other} }}"
    (tmp_path / "b.rs").write_text(renamed("b", "B") + user)
    assert "b.rs" in refusal(tmp_path)
    assert check(tmp_path, inside_core=True).stderr == ""


def test_a_file_that_a_release_compiled_still_compiles(tmp_path):
    copy = (ROOT / "rust/core/src/protocols/mmre.rs").read_text()
    copy = copy.replace('"mmre"', '"mine"').replace('"Mmre"', '"Mine"')
    (tmp_path / "mine.rs").write_text(copy.replace("manet_core::", "crate::"))
    assert check(tmp_path).stderr == ""
    private = "const _: fn(&[Path]) -> Option<usize> = |paths| Path::best(paths, |_| true);"
    (tmp_path / "mine.rs").write_text(copy + private)
    assert "`best` is private" in refusal(tmp_path)
    assert check(tmp_path, inside_core=True).stderr == ""


@pytest.mark.parametrize("compiles_inside", [True, False])
def test_the_build_falls_back_to_the_core(tmp_path, compiles_inside):
    cargo = tmp_path / "cargo"
    cargo.write_text(f"""#!/bin/sh
        [ "$4$MANET_PROTOCOLS" != manet-own ] || {{ echo "error: it is private" >&2; exit 1; }}
        [ "$1" != check ] || exit {int(not compiles_inside)}
        mkdir -p "$CARGO_TARGET_DIR" && cd "$CARGO_TARGET_DIR"
        mkdir -p release cxxbridge/rust cxxbridge/manet-bridge/src
        touch cxxbridge/rust/cxx.h cxxbridge/manet-bridge/src/lib.rs.h
        touch cxxbridge/manet-bridge/src/scenario.rs.h
        echo "$MANET_PROTOCOLS" >release/libmanet_own.a
    """)
    cargo.chmod(0o755)
    done = subprocess.run(
        [ROOT / "scripts/build-bridge", cargo, tmp_path / "target", tmp_path / "out"],
        env={**os.environ, "MANET_PROTOCOLS": "/mine"},
        capture_output=True,
        text=True,
    )
    if compiles_inside:
        assert (done.returncode, "which is slower" in done.stderr) == (0, True)
        assert (tmp_path / "out/libmanet_bridge.a").read_text() == "/mine\n"
    else:
        assert (done.returncode, done.stderr) == (1, "error: it is private\n")
