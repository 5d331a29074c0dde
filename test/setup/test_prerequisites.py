"""What the Makefile, CMake and waf say when the module cannot be built."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def check(folder, cargo_version, ns3_version):
    cargo = folder / "cargo"
    if cargo_version:
        cargo.write_text(f"#!/bin/sh\necho 'cargo {cargo_version} (0123abc 2025-01-01)'\n")
        cargo.chmod(0o755)
    command = [ROOT / "scripts/check-prerequisites", cargo, ns3_version]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("cargo", "ns3", "cause"),
    [
        (None, "3.44", "cargo was not found"),
        ("1.65.0", "3.44", "cargo 1.65 is too old"),
        ("1.9.0", "3.44", "cargo 1.9 is too old"),
        ("1.100.0", "3.34", "'3.34' is not supported"),
        ("1.100.0", "nonsense", "'nonsense' is not supported"),
    ],
)
def test_the_cause_is_named(tmp_path, cargo, ns3, cause):
    result = check(tmp_path, cargo, ns3)
    assert result.returncode == 1
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("ns3", "minor", "warns"),
    [("3.35", 35, False), ("3.36.1", 36, False), ("3.60", 60, True), ("3-dev", 49, True)],
)
def test_usable_versions(tmp_path, ns3, minor, warns):
    result = check(tmp_path, "1.100.0", ns3)
    assert (result.returncode, int(result.stdout), bool(result.stderr)) == (0, minor, warns)


def test_make_stops_without_cargo():
    command = ["make", "-C", ROOT, "CARGO=/no/such/cargo", "NS3=wheel", "--dry-run"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    assert "cargo was not found" in result.stderr


def test_install_without_cargo_says_to_build_first(tmp_path):
    places = [f"BUILD={tmp_path}/build", f"PREFIX={tmp_path}/prefix"]
    command = ["make", "-C", ROOT, "install", "CARGO=/no/such/cargo", "NS3=wheel", *places]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    assert "Run make as your own user first" in result.stderr
    assert not (tmp_path / "prefix").exists()
