"""The check of the crates' licences, against a stand-in for `cargo tree`."""

import subprocess
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[2] / "scripts/check-licences"


@pytest.mark.parametrize(
    ("licence", "passes"),
    [
        ("MIT OR Apache-2.0", True),
        ("Unlicense/MIT", True),
        ("(Apache-2.0 OR MIT) AND BSD-3-Clause", True),
        ("Apache-2.0", False),
        ("MIT AND Apache-2.0", False),
        ("GPL-3.0-only", False),
        ("", False),
    ],
)
def test_only_what_fits_gpl_2_passes(tmp_path, licence, passes):
    cargo = tmp_path / "cargo"
    cargo.write_text(f"#!/bin/sh\necho 'fine v1.0.0|MIT|'\necho\necho 'tried v1.0.0|{licence}|'\n")
    cargo.chmod(0o755)
    result = subprocess.run([CHECK, cargo], capture_output=True, text=True)
    assert (result.returncode == 0) == passes
    assert ("tried v1.0.0" in result.stdout) != passes
