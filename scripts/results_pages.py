"""Writes the tables of the results pages from the CSV files in results/.

    results_pages.py [--check] [CAMPAIGN...]

Each CAMPAIGN is a folder with the name of its experiment. Its CSV files, and the figures that the
pages show, first replace those in results/. In a page, a table stands between the comments
`<!-- KIND ARGUMENT... -->` and `<!-- end -->`, and KIND is a function in TABLES.
"""

import argparse
import csv
import re
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import alpha_fit

Row = dict[str, str]
Table = list[list[str]]

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "results"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
BLOCK = re.compile(r"^<!-- (?!end)(\w+)(.*) -->\n(?s:.*?)^<!-- end -->$", re.MULTILINE)
# Each metric's name, and the words for a lower and a higher value.
METRICS = {
    "control": ("control messages", "fewer", "more"),
    "control_per_discovery": ("messages a discovery", "fewer", "more"),
    "deaths": ("dead nodes", "fewer", "more"),
    "delay": ("delay", "lower", "higher"),
    "delay_p50": ("median delay", "lower", "higher"),
    "delivery": ("delivery", "lower", "higher"),
    "discoveries": ("discoveries", "fewer", "more"),
    "discoveries_per_delivered": ("discoveries a packet", "fewer", "more"),
    "discovery_delay": ("discovery delay", "lower", "higher"),
    "energy": ("energy, all nodes", "less", "more"),
    "energy_participants": ("energy, participants", "less", "more"),
    "lifetime": ("first death", "earlier", "later"),
    "lifetime_5": ("fifth death", "earlier", "later"),
    "loss": ("loss", "lower", "higher"),
    "service": ("service", "shorter", "longer"),
    "stretch": ("stretch", "lower", "higher"),
    "throughput": ("throughput", "lower", "higher"),
}


def read(experiment: str, file: str, studies: str) -> list[Row]:
    """The rows of the studies, which stand between commas; "-" is the only one."""
    with (RESULTS / experiment / f"{file}.csv").open(encoding="utf-8", newline="") as source:
        rows = [
            row for row in csv.DictReader(source) if (row["study"] or "-") in studies.split(",")
        ]
    if not rows:
        sys.exit(f"results/{experiment}/{file}.csv has no study {studies}")
    return rows


def digits(value: float) -> int:
    """The decimals that give three significant figures."""
    return max(0, 2 - int(f"{value:.2e}".split("e")[1]))


def number(value: float, decimals: int, sign: str = "") -> str:
    return f"{value:{sign},.{decimals}f}".replace("-", "−")


def unit(row: Row) -> str:
    word = row["unit"].partition(" ")[0]
    return {"%": "%", "s": " s", "ms": " ms", "J": " J", "kb/s": " kb/s"}.get(word, "")


def side(text: str) -> str:
    """The protocol of one side of a claim, without its points."""
    return re.sub(r" \(.*\)$", "", text)


def opponent(row: Row) -> str:
    """A claim about one protocol at two points names the other point."""
    if side(row["against"]) != side(row["subject"]):
        return side(row["against"])
    return row["against"].removeprefix(side(row["against"])).strip(" ()").split("::")[-1]


def direction(row: Row) -> str:
    name, lower, higher = METRICS[row["metric"]]
    return f"{higher if row['expected'].endswith('higher') else lower} {name}"


def doubt(row: Row) -> str:
    return "†" if row["tests_disagree"] == "true" else ""


def claims(experiment: str, studies: str, *metrics: str) -> Table:
    """A row for each test: both means, their difference with its interval, and the verdict."""
    table = [["Claim", "Against", "Mean", "The other", "Difference", "Verdict"]]
    for row in read(experiment, "verdicts", studies):
        if metrics and row["metric"] not in metrics:
            continue
        means = [float(row[key]) for key in ["mean_or_bound", "against_mean_or_bound"]]
        difference = float(row["restricted_difference"])
        margin = float(row["restricted_high"]) - difference
        decimals = digits(10 * margin)
        within = f" within {row['within_s']} s" if row["within_s"] else ""
        table.append(
            [direction(row), opponent(row)]
            + [number(mean, digits(max(means))) + unit(row) for mean in means]
            + [f"{number(difference, decimals, '+')} ± {number(margin, decimals)}"]
            + [row["direction"] + within + doubt(row)]
        )
    return table


def readings(experiment: str, studies: str) -> Table:
    """A line for each claim, with its difference under each reading."""
    rows = read(experiment, "verdicts", studies)
    subjects = list(dict.fromkeys(side(row["subject"]) for row in rows))
    names = ["ours", *(subject.split(", ", 1)[1] for subject in subjects[1:])]
    lines: dict[tuple[str, str, str], list[tuple[Row, str]]] = {}
    for row in rows:
        points = row["subject"].removeprefix(side(row["subject"]))
        if row["size"]:
            claim = f"{row['expected'].split()[0]} {direction(row)}"
            lines.setdefault((claim, opponent(row), points), []).append((row, row["size"]))
        lines.setdefault((direction(row), opponent(row), points), []).append(
            (row, row["direction"])
        )
    table = [["Claim", "Against", *(name.capitalize() for name in names), "Holds under"]]
    for (claim, against, points), tests in lines.items():
        cells, holding = [], []
        for name, (row, verdict) in zip(names, tests, strict=True):
            change = 100 * float(row["restricted_difference"]) / float(row["against_mean_or_bound"])
            mark = "**" if verdict == "contradicted" else ""
            cells.append(f"{mark}{number(change, int(abs(change) < 10), '+')}%{mark}{doubt(row)}")
            if verdict in ["reproduced", "not excluded"] and row["direction"] == "reproduced":
                holding.append(name)
        holds = "every reading" if holding == names else "; ".join(holding) or "none"
        nodes = re.fullmatch(r" \(nodes = (.*)\)", points)
        table.append([claim + (f", {nodes[1]} nodes" if nodes else ""), against, *cells, holds])
    return table


def means(experiment: str, study: str, *metrics: str) -> Table:
    """A row for each protocol of a study with one point. * marks a claim that held against it."""
    rows = {(row["protocol"], row["metric"]): row for row in read(experiment, "summary", study)}
    verdicts = read(experiment, "verdicts", study)
    beaten = {(v["against"], v["metric"]) for v in verdicts if v["direction"] == "reproduced"}
    protocols = list(dict.fromkeys(protocol for protocol, _ in rows))
    units = [unit(rows[protocols[0], metric]).strip() for metric in metrics]
    names = [METRICS[metric][0].capitalize() for metric in metrics]
    table = [["Protocol", *(f"{n} ({u})" if u else n for n, u in zip(names, units, strict=True))]]
    for protocol in protocols:
        cells = [protocol]
        for metric in metrics:
            row = rows[protocol, metric]
            decimals = digits(max(float(rows[p, metric]["mean_or_bound"]) for p in protocols))
            bound = "≥" if row["bound"] == "lower" else ""
            star = "\\*" if (protocol, metric) in beaten else ""
            cells.append(bound + number(float(row["mean_or_bound"]), decimals) + star)
        table.append(cells)
    return table


def tuned(experiment: str, study: str, *metrics: str) -> Table:
    """As `means`, with each protocol's winning settings."""
    rows = read(experiment, "tuning", study)
    winners = {row["protocol"]: row["settings"] for row in rows if row["outcome"] == "winner"}
    winners = {"Protocol": "Settings"} | {
        protocol: re.sub(r"\w+::|SpareEnds = false, | = true| (?==)|(?<==) ", "", settings)
        for protocol, settings in winners.items()
    }
    return [[*row, winners[row[0]]] for row in means(experiment, study, *metrics)]


TABLES: dict[str, Callable[..., Table]] = {
    "claims": claims,
    "readings": readings,
    "means": means,
    "tuned": tuned,
    "fit": alpha_fit.table,
}


def write_block(block: re.Match[str]) -> str:
    header, *body = TABLES[block[1]](*block[2].split())
    rule = ["--:" if re.match(r"[*≥+−]*\d", cell) else "---" for cell in body[0]]
    lines = ["| " + " | ".join(row) + " |" for row in [header, ["---", *rule[1:]], *body]]
    return "\n".join([f"<!-- {block[1]}{block[2]} -->", *lines, "<!-- end -->"])


def publish(campaign: Path) -> None:
    folder = RESULTS / campaign.resolve().name
    texts = " ".join(page.read_text("utf-8") for page in [*PAGES, ROOT / "README.md"])
    figures = re.findall(rf"results/{folder.name}/(figures/[^)]+)\)", texts)
    tables = ["runs.csv", "summary.csv", "verdicts.csv"]
    tables += ["tuning.csv"] if (campaign / "tuning.csv").exists() else []
    missing = [file for file in tables + figures if not (campaign / file).exists()]
    if missing:
        sys.exit(f"{campaign} lacks {', '.join(missing)}")
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "figures").mkdir(parents=True)
    for file in tables + figures:
        shutil.copy(campaign / file, folder / file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only name the files that differ")
    parser.add_argument("campaigns", nargs="*", type=Path)
    arguments = parser.parse_args()
    for campaign in arguments.campaigns:
        publish(campaign)
    texts = {page: BLOCK.sub(write_block, page.read_text("utf-8")) for page in PAGES}
    texts[RESULTS / "alpha-fit.svg"] = alpha_fit.figure()
    for path, text in texts.items():
        if path.exists() and path.read_text("utf-8") == text:
            continue
        if arguments.check:
            sys.exit(f"{path} does not match results/; run scripts/results_pages.py")
        path.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
