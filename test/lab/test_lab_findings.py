"""What the report opens with: its table, its sentences and its warnings."""

import re

import pytest
from lab_bench import DYING, SMALL, claim, visible

ONE_POINT = 'protocols = ["aodv", "aomdv"]\nruns = 3\n'


def overview(bench):
    """The opening table's cells by protocol, each with its class."""
    table = re.search(r"<table.*?</table>", bench.report(), re.S)[0]
    rows = re.findall(r"<tr><th>([^<]*)(.*?)</tr>", table, re.S)[1:]
    cells = re.compile(r'<td class="(.*?)">(.*?)</td>', re.S)
    return {
        name: [(kind, visible(text)) for kind, text in cells.findall(row)] for name, row in rows
    }


def warnings(bench):
    """Without their folded explanations."""
    found = re.findall(r'<details class="warning" id="warning-\d+">(.*?)</summary>', bench.report())
    return [visible(text) for text in found]


def warning(bench, words):
    (found,) = [text for text in warnings(bench) if words in text]
    return found


def test_the_first_table_marks_the_clear_differences(bench):
    bench.run()
    first, second = overview(bench).values()
    # Three values that are d apart have a margin of 2.484 d.
    assert [first[0], first[2]] == [("", "74.0 ± 5.0"), ("", "21.0 ± 2.5")]
    assert second[0] == ("", "76.0 ± 7.5 no clear difference")
    assert second[2] == ("worse", "26.0 ± 2.5 worse: 5 ± 0 ms higher")
    assert "over 2 points of the sweep (Nodes = 30, 50), with 3 runs at each" in bench.text("found")


def test_the_first_table_shows_bounds_and_points_that_disagree_with_the_mean(bench):
    bench.write(DYING + "duration = 202\n")
    bench.run()
    # aodv's node dies at 101, 102 and 103 s, and aomr-lm's never.
    assert overview(bench)["AOMR-LM"][5] == (
        "better",
        "at least 202 better: 100.0 ± 2.5 s later within the first 202 s",
    )
    bench.write(SMALL)
    bench.run(MOCK_LOSSY="aomr-lm.*nodes=30|aomdv.*nodes=50", out=(out := bench.folder / "mixed"))
    bench.out = out
    assert overview(bench)["AOMR-LM"][0][1].endswith(
        "(but better at Nodes = 50 and worse at Nodes = 30)"
    )


def test_a_verdict_is_told_in_sentences_in_the_report_and_on_the_terminal(bench):
    bench.write(DYING + "duration = 202\n" + claim("lifetime", '"aodv"', "higher"))
    printed = " ".join(bench.run().stdout.split())
    sentences = (
        "Within the first 202 s, the first death comes 100.0 s later with AOMR-LM than with AODV"
        " (97.5 to 102.5 s, with 95% confidence). In 3 of 3 runs with AOMR-LM, no node died. The"
        " mean is at least 202.0 s with AOMR-LM, and 102.0 s with AODV."
    )
    assert sentences in bench.text("found")
    assert sentences in printed


def test_a_later_first_death_with_less_delivery_is_warned_of(bench):
    study = DYING.replace('"aodv", ', "") + "duration = 400\n"
    bench.write(study + claim("lifetime", '"aomdv"', "higher"))
    bench.run()
    assert "bought" not in bench.text()
    assert overview(bench)["AOMR-LM"][5][0] == "better"
    bench.out = bench.folder / "lossy"
    printed = " ".join(bench.run(MOCK_LOSSY="aomr-lm").stdout.split())
    # aomr-lm delivers 56 on average, and aomdv 74.
    assert (
        "Warning 1. A gain may be bought by carrying less traffic. AOMR-LM is ahead of AOMDV on"
        " the first death, but it delivers 24% less data."
    ) in warning(bench, "bought")
    assert "“So says the paper.” See warning 1" in bench.text("found")
    assert "But AOMR-LM delivers 24% less data, so this need not be a gain." in printed
    assert overview(bench)["AOMR-LM"][5][0] == ""
    assert "carries less traffic" in (bench.out / "tables/verdicts.tex").read_text()


@pytest.mark.parametrize("old", ["", "."], ids=["by throughput", "by packets"])
@pytest.mark.parametrize(
    ("protocols", "rating", "words"),
    [
        (["aomdv", "aodv"], "better", "lower, but it"),
        (["aodv", "aomdv"], "worse", "higher, but the baseline"),
    ],
)
def test_a_saving_that_comes_with_less_data_is_not_rated(bench, protocols, rating, words, old):
    def energy():
        tex = (bench.out / "tables/differences.tex").read_text()
        (cell,) = re.findall(r"& ([^&]*1 \$\\pm\$ 0[^&]*) \\\\", tex)
        return (
            list(overview(bench).values())[1][4],
            "textbf" in cell,
            "ahead carries less traffic" in tex,
        )

    bench.write(f"protocols = {protocols}\nruns = 3\n")
    bench.run(MOCK_OLD=old)
    (kind, _), *in_latex = energy()
    assert (kind, in_latex) == (rating, [True, False])
    bench.out = bench.folder / "lossy"
    bench.run(MOCK_OLD=old, MOCK_LOSSY="=aodv")
    (kind, text), *in_latex = energy()
    assert (kind, in_latex) == ("", [False, True])
    # aodv delivers 52 on average, and aomdv 74.
    assert text.endswith(f"1 ± 0 J {words} delivers 30% less data")


def test_a_study_with_tcp_leads_with_goodput_and_does_not_rate_delivery(bench):
    bench.write(ONE_POINT + 'scenario.transport = "tcp"\n')
    printed = bench.run(MOCK_LOSSY="=aodv").stdout
    assert re.search("Protocol +Goodput +Delivery", printed)
    assert "Protocol Goodput kb/s higher is better Delivery % of sent Delay" in bench.text("found")
    assert [kind for kind, _ in overview(bench)["AOMDV"][:2]] == ["better", ""]
    assert warnings(bench)[0].startswith("Warning 1. With TCP, compare the goodput")


@pytest.mark.parametrize(
    ("setting", "spoil", "words"),
    [
        ("scenario = {batteryMin = 1, duration = 150}", {}, "Nodes died in 3 of 6 runs"),
        ("", {"MOCK_SPENT": "RngRun=1"}, "In 2 of 6 runs, a node used 90% of its battery or more."),
        ("", {"MOCK_MALFORMED": "aomdv"}, "threw them away: 21 with AOMDV, over all runs."),
        ("", {"MOCK_WAITING": "aomdv"}, "takes 150 ± 0 ms with AOMDV, and 50 ± 0 ms with AODV."),
    ],
    ids=["deaths", "nearly spent", "malformed", "a wait without an attribute"],
)
def test_a_mean_that_would_mislead_is_warned_of(bench, setting, spoil, words):
    bench.write(ONE_POINT + setting)
    bench.run(**spoil)
    assert warning(bench, words)
    assert all(len(re.findall(r"\.(?: |$)", text)) == 3 for text in warnings(bench))


def test_the_lack_of_deaths_is_warned_of_once_and_only_where_a_lifetime_is_asked_for(bench):
    figure = 'figure = {metric = "lifetime_2", x = "protocol"}'
    studies = f'{{name = "One", {figure}}}, {{name = "Two", {figure}}}, {{name = "Three"}}'
    bench.write(f"{ONE_POINT}study = [{studies}]")
    assert bench.run().stdout.count("WARNING") == 1
    (only,) = warnings(bench)
    assert only.startswith("Warning 1 (in “One” and “Two”). No node died.")


def test_six_protocols_with_deaths_get_one_table_and_the_living_nodes_come_first(bench):
    protocols = ["aodv", "aomdv", "aomr-lm", "aodvme-plus", "my-own", "thrifty"]
    bench.write(f"protocols = {protocols}\nruns = 3\nscenario = {{batteryMin = 1, duration = 900}}")
    printed = bench.run().stdout
    assert max(map(len, printed.splitlines()[:-1])) <= 80
    (heading,) = re.findall("^Protocol.*", printed, re.M)
    assert {"Delivery", "Delay", "First", "Exhausted"} <= set(heading.split())
    # The terminal has no energy, and so no warning about it.
    assert "energy" not in printed.lower()
    assert warning(bench, "Less energy used")
    assert re.search(r'href="figures/(.*?)"', bench.report())[1] == "alive-over-time.pdf"
    assert "Surviving nodes over time" in bench.text("found")


def test_the_terminal_has_the_median_delay_where_the_mean_would_need_a_warning(bench):
    bench.write('protocols = ["aodv", "mmbcr"]\nruns = 2\n')
    printed = bench.run(MOCK_MEDIAN=".").stdout
    assert ("Median" in printed, "in each search" in printed) == (True, False)
    assert warning(bench, "in each search")


def test_a_wait_is_not_warned_of_if_the_delays_are_alike(bench):
    bench.write('protocols = ["aodv", "mmbcr"]\nruns = 2\n')
    printed = bench.run(MOCK_DELAYS='{"aodv": [10, 12], "mmbcr": [12, 11]}').stdout
    assert "in each search" not in printed + bench.text()


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (
            '"mmbcr"',
            "MMBCR waits 100 ms in each search, which raises its mean delay."
            " Compare the medians too.",
        ),
        (
            '{name = "aomdv", label = "Hasty", MaxQueueTime = "2s"}',
            "a packet waits up to 2 s with Hasty, but up to 30 s with AODV.",
        ),
        ('{name = "mmbcr", RreqWaitTime = "0s"}', None),
    ],
    ids=["for paths", "for a route", "made equal"],
)
def test_a_mean_delay_between_different_waits_is_warned_of(bench, other, words):
    bench.write(f'protocols = ["aodv", {other}]\nruns = 2\n')
    bench.run()
    found = [text for text in warnings(bench) if "mean delay" in text]
    assert [words in text for text in found] == ([True] if words else [])


def test_no_internal_name_shows_outside_the_settings_and_files(bench):
    bench.write(
        'protocols = ["aomr-lm", "thrifty"]\nruns = 2\n'
        "scenario = {batteryMin = 1, duration = 900}\n"
        'sweep.maxSpeed = [1, 2]\nstudy = [{name = "inner-a", title = "A"}, {name = "b"}]\n'
    )
    bench.run()
    assert "MaxQueueTime 30 s" in bench.text()
    page = bench.report().partition('<section id="files">')[0]
    page = re.sub(
        r"<summary>(?:Parameters|Attributes).*?</details>|<p>For LaTeX.*?</p>", "", page, flags=re.S
    )
    assert not re.findall(r"maxspeed|aomr-lm|thrifty|inner-a|maxSpeed|\w+_\w+|::", visible(page))
