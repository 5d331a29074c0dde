"""A user's own protocols: their counters, their edits, and their faults."""

from collections import Counter
from xml.etree import ElementTree

import pytest
from lab_bench import TUNED, compile_c, row_of, wait_until

OWN = 'protocols = ["aodv", "aomdv", "my-own", "thrifty"]\nruns = 2\n'
BOTH = {"my-own": 1, "thrifty": 3}
FIGURE = '[[figure]]\nmetric = "counters_probes"\nx = "protocol"\n'


@pytest.fixture
def own(bench):
    bench.write(OWN)
    bench.build(BOTH)
    return bench


def started(bench):
    return Counter(run["args"][0].removeprefix("--protocol=") for run in bench.started())


def probes(bench, protocol="my-own"):
    return [row["counters_probes"] for row in bench.rows() if row["protocol"] == protocol]


def test_a_counter_is_a_metric_that_other_protocols_lack(own):
    claim = 'says = "x"\nmetric = "counters_probes"\nprotocol = "thrifty"\nexpect = "higher"\n'
    own.write(f'{OWN}{FIGURE}[[claim]]\n{claim}against = ["my-own", "aodv"]\n')
    own.run()
    own.command("report", own.out)
    means = [row["mean"] for row in own.rows("summary.csv") if row["metric"] == "counters_probes"]
    assert means == [row["mean"] for row in own.rows("figures/counters-probes.csv")]
    assert means == ["", "", "11.5", "31.5"]
    assert (
        row_of(own.rows("differences.csv"), metric="counters_probes", against="my-own")[
            "difference"
        ]
        == "20"
    )
    assert [row["direction"] for row in own.rows("verdicts.csv")] == ["reproduced", "not testable"]
    assert "the counter probes per run is 20 higher" in own.text("found")
    assert "31.5" in (own.out / "tables/means.tex").read_text()


def test_a_counters_figure_names_who_has_no_line_and_stays_above_zero(own):
    own.write(f"{OWN}sweep.nodes = [30, 50]\n{FIGURE.replace('protocol', 'nodes')}")
    own.build({"my-own": 0, "thrifty": 3})
    own.run()
    drawn = ElementTree.parse(own.out / "figures/counters-probes-by-nodes.svg").getroot()
    words = [word.strip() for word in drawn.itertext() if word.strip()]
    assert "no value for AODV and AOMDV" in " ".join(words)
    # The counts 1 and 2 have the interval 1.5 ± 6.4.
    assert "0" in words
    assert not [word for word in words if word[0] in "-−"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            OWN + FIGURE.replace("probes", "x"),
            ":4: unknown counter `counters_x`; the protocols of this study have counters_probes",
        ),
        (OWN + FIGURE.replace("counters_", ""), "the nearest is `counters_probes`"),
        ('protocols = ["aodv"]\n' + FIGURE, "have no counters"),
        (TUNED.replace("lifetime", "counters_probes"), ":5: [tune] cannot use `counters_probes`"),
    ],
    ids=["unknown", "no prefix", "another protocol's", "tune"],
)
def test_a_counter_that_cannot_be_used_is_refused_before_any_run(own, text, words):
    own.write(text)
    assert words in own.run(status=2).stderr
    assert not own.out.exists()


def test_an_edit_repeats_that_protocols_runs_alone_and_going_back_repeats_none(own):
    own.run()
    own.build(BOTH | {"my-own": 2})
    assert "Only your own protocols have changed: my-own." in own.run().stderr
    # Two seeds, the map and the repeated run; and the one run that guards the others.
    assert started(own) == {"my-own": 4, "aodv": 1}
    assert (probes(own), probes(own, "thrifty")) == (["21", "22"], ["31", "32"])
    for version in [1, 2]:
        own.build(BOTH | {"my-own": version})
        own.run()
        assert (own.started(), probes(own)) == ([], [f"{version}1", f"{version}2"])


def test_a_protocol_may_be_added_and_removed(bench):
    for protocols, listed, runs in [
        ({}, "", {"aodv": 3}),
        ({"my-own": 1}, ', "my-own"', {"aodv": 1, "my-own": 4}),
        ({"thrifty": 1}, "", {"aodv": 1}),
    ]:
        bench.write(f'protocols = ["aodv"{listed}]\nruns = 2\n')
        bench.build(protocols)
        bench.run()
        assert started(bench) == runs


def test_after_an_interrupt_the_old_runs_are_missing_and_not_reported(own):
    own.run()
    own.build(BOTH | {"my-own": 2})
    lab = own.start("--jobs=1", MOCK_HANG="my-own.*RngRun=2")
    wait_until(lambda: len(own.started()) == 5)
    lab.kill()
    assert not [*own.out.rglob("*.csv"), *own.out.rglob("*.tex"), *own.out.glob("*.html")]
    own.command("report", own.out, status=1)
    assert probes(own) == ["21", ""]
    own.build(BOTH | {"my-own": 4})
    own.run()
    assert (started(own), probes(own)) == ({"my-own": 4, "aodv": 1}, ["41", "42"])


def test_an_edit_repeats_the_tuning(own):
    own.write(TUNED)
    own.run()
    own.build(BOTH | {"thrifty": 4})
    own.rebuild("else 10)", "else -10)")
    own.run()
    assert started(own) == {"thrifty": 9 + 4, "aodv": 1}
    assert own.rows("tuning.csv")[0]["outcome"] == "winner"


@pytest.mark.parametrize(
    ("module", "version", "change", "words"),
    [
        ("other", 2, ("", ""), "add --keep-stored"),
        (None, 2, ("", ""), "add --keep-stored"),
        ("m", 2, ("3.mock", "4.mock"), "add --keep-stored"),
        ("m", 1, ("", ""), "add --keep-stored"),
        ("m", 2, ("100 * nodes", "101 * nodes"), "another `control_tx`"),
    ],
    ids=["module", "older program", "ns-3", "no edit", "unseen by the hashes"],
)
def test_any_other_change_still_stops_the_campaign(own, module, version, change, words):
    own.run()
    before = (own.out / "campaign.json").read_text()
    own.build(BOTH | {"my-own": version}, module)
    own.rebuild(*change)
    assert words in own.run(status=2).stderr
    assert (own.out / "campaign.json").read_text() == before


def test_the_modules_library_may_change_with_an_edit_but_not_one_of_ns3(own):
    program = own.folder / "program"
    module, core = (own.folder / f"libns3-{name}.so" for name in ["manet-multipath", "core"])

    def build(library, version):
        compile_c(f"int version = {version};", library, "-shared", "-fPIC")
        own.build(BOTH | {"my-own": version})

    build(module, 1)
    build(core, 1)
    main = f'int main(int n, char** words) {{ return execv("{own.scenario}", words); }}'
    compile_c(f"#include <unistd.h>\n{main}", program, "-Wl,--no-as-needed", module, core)
    own.run("--scenario", program)
    build(module, 2)
    own.run("--scenario", program)
    assert started(own) == {"my-own": 4, "aodv": 1}
    build(core, 3)
    assert f"changed: {core.name}" in own.run("--scenario", program, status=2).stderr


def test_runs_that_no_guard_has_tested_are_not_trusted_later(own):
    own.run()
    own.write('protocols = ["my-own"]\nruns = 2\n')
    own.build(BOTH | {"my-own": 2})
    own.rebuild("100 * nodes", "101 * nodes")
    own.run()
    assert started(own) == {"my-own": 4}
    own.write(OWN)
    own.run()
    assert own.rows()[0]["control_tx"] == str(101 * 90 + 1)


def test_a_run_that_does_not_repeat_is_told_of_until_the_protocol_is_mended(own):
    for repeats in [4, 0]:
        own.clear_log()
        printed = " ".join(own.run(MOCK_RANDOM="my-own").stdout.split())
        assert started(own)["my-own"] == repeats
        for text in [printed, own.text()]:
            assert "gives different results for the same run" in text
            assert "one run of My-Own, done twice, gave two values of `frames_tx`" in text
        assert "hash table, the computer's clock, and random numbers" in own.text()
    own.build(BOTH | {"my-own": 2})
    assert "different results" not in own.run().stdout + own.text()


@pytest.mark.parametrize("speaker", ["manet-scenario", "manet-multipath"])
def test_a_panic_is_shown_whole_among_much_debugging_text(own, speaker):
    said = own.run(status=1, MOCK_CHATTY="my-own", MOCK_PANIC="my-own", MOCK_SPEAKER=speaker).stderr
    first = f"{speaker}: error: protocol hashy panicked at /home/x/protocols/hashy.rs:14:9"
    assert f"  | {first} (node 3, 12.5 s):\n  | index out of bounds\n" in said
    assert f"{first} (node 3, 12.5 s): index out of bounds" in own.text("unfinished")


def test_warnings_of_a_run_are_shown_once_among_much_debugging_text(own):
    printed = own.run(MOCK_CHATTY="my-own")
    for text in [printed.stdout + printed.stderr, own.text()]:
        assert text.count("In 2 of the runs: manet-scenario: warning: a late warning") == 1
        assert text.count("In 2 of the runs: manet-multipath: a warning of the module") == 1
        assert text.count("printed other text") == 1
