"""The manual shows what is in results/."""

import re
import shutil
import subprocess
import sys

import pytest
from lab_bench import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def check(root):
    script = root / "scripts/results_pages.py"
    return subprocess.run([sys.executable, script, "--check"], capture_output=True, text=True)


def test_the_tables_are_those_of_the_csv_files():
    done = check(ROOT)
    assert done.returncode == 0, done.stderr


def test_a_changed_verdict_is_noticed(tmp_path):
    for folder in ["docs", "results", "scripts"]:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    verdicts = tmp_path / "results/st-aodv/verdicts.csv"
    verdicts.write_text(verdicts.read_text().replace("reproduced", "contradicted"))
    assert "st-aodv.md does not match" in check(tmp_path).stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_figure_exists(page):
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
            assert heading in anchors, f"{file}#{heading}"
