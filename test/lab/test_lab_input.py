"""Experiment files as people write them."""

import shlex
from xml.etree import ElementTree

import pytest
from lab_bench import SMALL

ONE_RUN = 'title = "Été"\nprotocols = ["aomr-lm"]\nruns = 1\n[scenario]\nnodes = 30\n'
FIGURE = '[[figure]]\nmetric = "delay"\nx = "protocol"\n'
CLAIM = '[[claim]]\nsays = "x"\nmetric = "delay"\nprotocol = "aomr-lm"\nexpect = "lower"\n'


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        ("\ufeff", "utf-8", "\n"),
        ("", "utf-8", "\r\n"),
        ("", "utf-8", "\r"),
        ("\ufeff", "utf-16-le", "\r\n"),
        ("\ufeff", "utf-16-be", "\n"),
        ("", "utf-16-le", "\n"),
    ],
)
def test_encodings_and_line_ends_do_not_matter(bench, mark, encoding, newline):
    bench.file.write_bytes((mark + ONE_RUN.replace("\n", newline)).encode(encoding))
    bench.run()
    bench.write(ONE_RUN)
    bench.assert_as_if_undisturbed()


@pytest.mark.parametrize(
    ("contents", "line"),
    [
        (f"\n{ONE_RUN}".encode("cp1252"), 2),
        ("\n\n# cut short".encode("utf-16")[:-1], 3),
        (ONE_RUN.encode("utf-32"), 1),
    ],
    ids=["code page", "half a character", "UTF-32"],
)
def test_another_encoding_is_refused_with_its_line(bench, contents, line):
    bench.file.write_bytes(contents)
    assert f"study.toml:{line}: this is neither UTF-8 nor UTF-16" in bench.run(status=2).stderr


def test_names_and_values_may_be_spelt_in_several_ways(bench):
    bench.write(
        'protocols = ["AOMR_LM", "AODVME+"]\nruns = 1\n[scenario]\nenergyModel = "Overhearing"\n'
        'flowList = ["0:3", " 1:2"]\nHelloMode = "ALWAYS"\n"AomrLm::Alpha" = 5e-1\nnodes = 1_000\n'
        '[sweep]\nHelloInterval = ["500 ms"]\n'
    )
    bench.run()
    assert [row["protocol"] for row in bench.rows()] == ["aomr-lm", "aodvme-plus"]
    assert bench.rows()[0]["args"].split()[1:-1] == [
        "--energyModel=overhearing",
        "--flowList=0:3,1:2",
        "--nodes=1000",
        "--ns3::multipath::AomrLm::Alpha=0.5",
        "--ns3::multipath::RoutingProtocol::HelloInterval=500ms",
        "--ns3::multipath::RoutingProtocol::HelloMode=always",
    ]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("runs", "rnus", 2, "the nearest is `runs`"),
        ("[sweep]", "[sweeps]", 5, "the nearest is `sweep`"),
        ("duration", "maxspeed", 4, "the nearest is `maxSpeed`"),
        ("duration", "Alpha", 4, "the nearest is `AomrLm::Alpha`"),
        ("duration", "speed", 4, "the nearest is `maxSpeed`"),
        ("duration", "simTime", 4, "the nearest is `duration`"),
        ("duration", "colour", 4, "there are nodes, flows, duration"),
        ("aomr-lm", "olsr", 1, "the nearest is `ns3-olsr`"),
        ("aomr-lm", "zrp", 1, "there are aodv, aomdv"),
        ("duration", "ns3.olsr.RoutingProtocol.TcInterval", 4, "would change no run"),
        (', "aomr-lm"]', "]\nquick.sweep.AomrLm.Alpha = [0.1, 0.2]", 2, "would change no run"),
        ('"aomr-lm"', '{ name = "aomr-lm", Alpha = 7 }', 1, "must be from 0 to 1"),
        ('"aomr-lm"', '{ name = "aomr-lm", Alhpa = 1 }', 1, "the nearest is `AomrLm::Alpha`"),
        ('"aomr-lm"', '{ name = "aodv", AomrLm.Alpha = 1 }', 1, "aodv does not use"),
        ('"aomr-lm"', '{ name = "aodv", label = "AOMDV" }', 1, "a `label` of its own"),
        ('"aomr-lm"', '{ name = "aomdv", label = "B" }', 1, "with the same settings"),
        ("50]", f"50]\n{FIGURE}y_range = [5, 1]", 10, "two rising numbers"),
        ("50]", f"50]\n{FIGURE}x_range = [1, 5]", 10, "whose values are numbers"),
        ("50]", f"50]\n{FIGURE}width_mm = 3.5", 10, "from 30 to 1000"),
        ("50]", f"50]\n{FIGURE}protocols = []", 10, "at least one"),
        ("50]", f'50]\n{FIGURE}protocols = ["aodv"]', 10, "unknown protocol of this study"),
        ("50]", f'50]\n{FIGURE}protocols = ["aomdv", "AOMDV"]', 10, "lists aomdv twice"),
        ("runs = 3", "first_seed = 0", 2, "from 1 to 1000000000"),
        ("runs = 3", "first_seed = 2000000001", 2, "from 1 to 1000000000"),
        ("duration", "first_seed", 4, "above the first table"),
        ("duration", "AomrLm::Alpha", 4, "needs quotes"),
        ("aomr-lm", "aomr-ml", 1, "the nearest is `aomr-lm`"),
        ("aomr-lm", "AOMDV", 1, "lists aomdv twice"),
        ('"aomdv"', "“aomdv”", 1, "use plain quotes"),
        ('"aomdv", "aomr-lm"', "", 1, "at least one"),
        ("= 60", "=\u00a060", 4, "no-break space"),
        ("= 60", '= "60"', 4, "`duration` must be a number"),
        ("= 60", "= nan", 4, "`duration` must be a number"),
        ("= 60", "= [60, 90]", 4, "`duration` must be a number"),
        ("= 60", "= -5", 4, "must be at least 1, not -5"),
        ("50]", "\n50.5]", 7, "must be a whole number, not 50.5"),
        ("50]", "1000000]", 6, "must be at most 10000"),
        ("50]", "30]", 6, "lists 30 twice"),
        ("= 3", "= 0", 2, "from 1 to 10000"),
        ("= 3", "= 99999999999", 2, "from 1 to 10000"),
        ("runs = 3", "nodes = 3", 2, "belongs under [scenario] or [sweep]"),
        ("duration", "nodes", 6, "in both [scenario] and [sweep]"),
        ("duration", "RngRun", 4, "set `runs`"),
        ("duration = 60", 'energyModel = "overheard"', 4, "the nearest is `overhearing`"),
        ("duration = 60", 'mobilityTrace = "absent.tcl"', 4, "absent.tcl"),
        ("50]", "50]\nAomrLm.Alpha = [0.5, 7]", 7, "must be from 0 to 1"),
        (
            "50]",
            f"50]\nflows = {list(range(101))}\nmaxSpeed = {list(range(50))}",
            8,
            "10100 points",
        ),
        ("50]", f'50]\n{CLAIM}against = "aodv"', 12, "unknown protocol of this study"),
        ("50]", f'50]\n{CLAIM}against = "aomr-lm"', 12, "with itself"),
        ("50]", f"50]\n{CLAIM}against.nodes = 30", 12, "the same number of points"),
        ("50]", f'50]\n{CLAIM}against = "aomdv"\nat.nodes = 40', 13, "unknown swept value"),
        ("50]", '50]\n[[figure]]\nx = "nodes"\nmetric = "dealy"', 9, "the nearest is `delay`"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_refused_with_its_line_before_any_run(bench, old, new, line, words):
    bench.write(SMALL.replace(old, new, 1))
    bench.assert_refused(line, words)


def test_a_shared_setting_must_serve_one_study_and_a_sweep_each(bench):
    studies = '[[study]]\nname = "a"\n[[study]]\nname = "b"\nprotocols = ["aodv"]\n'
    bench.write(SMALL.replace("duration = 60", "AomrLm.Alpha = 0.5") + studies)
    bench.run("--runs=1")
    bench.write(SMALL + "AomrLm.Alpha = [0.2, 0.4]\n" + studies)
    assert "study.toml:7: this `AomrLm::Alpha` would change no run" in bench.run(status=2).stderr


def test_an_axis_is_named_as_in_the_sweep_and_metrics_have_other_names(bench):
    figure = '[[figure]]\nx = "AomrLm.Alpha"\nmetric = ["pdr", "overhead", "nrl"]\n'
    claim = CLAIM.replace('"delay"', '["routing_load", "jitter"]') + 'against = "aomdv"'
    bench.write(SMALL.replace("nodes = [30, 50]", "AomrLm.Alpha = [0.2, 0.4]") + figure + claim)
    bench.run("--runs=1")
    for metric in ["delivery", "control", "control-per-delivered"]:
        assert (bench.out / f"figures/{metric}-by-aomrlm-alpha.svg").exists()
    metrics = [row["metric"] for row in bench.rows("verdicts.csv")]
    assert metrics == ["control_per_delivered", "jitter"]


def test_a_variant_of_ns3s_protocol_sets_that_protocols_attribute(bench):
    bench.write('protocols = [{ name = "ns3-olsr", HelloInterval = "1 s" }]\nruns = 1\n')
    bench.run()
    assert bench.rows()[0]["args"].split()[1] == "--ns3::olsr::RoutingProtocol::HelloInterval=1s"


def test_limits_on_size_and_runs(bench):
    bench.write(SMALL.replace("[30, 50]", str(list(range(10, 21)))))
    assert "220000 runs are over the limit" in bench.run("--runs=10000", status=2).stderr
    bench.write(SMALL + "#" * 2**20)
    assert "over the limit of 1 MiB" in bench.run(status=2).stderr


def test_studies_inherit_and_quick_overrides(bench):
    bench.write(
        SMALL + "[quick]\nruns = 1\n"
        '[[study]]\nname = "a"\nquick.sweep.nodes = [30]\n'
        '[[study]]\nname = "b"\nprotocols = ["aodv"]\nscenario.nodes = 9\nsweep.duration = [5]\n'
    )
    assert "Reduced" in bench.run("--quick").stdout
    assert [(row["study"], row["args"]) for row in bench.rows()] == [
        ("a", "--protocol=aomdv --duration=60 --nodes=30 --RngRun=1"),
        ("a", "--protocol=aomr-lm --duration=60 --nodes=30 --RngRun=1"),
        ("b", "--protocol=aodv --duration=5 --nodes=9 --RngRun=1"),
    ]
    assert "Reduced" in bench.report()
    assert "Reduced" in bench.run("--runs=2").stdout
    assert "Reduced" not in bench.run().stdout


def test_users_text_stays_text(bench):
    folder = bench.folder / "mes données $(touch ran) <i>'"
    folder.mkdir()
    (folder / "a & b.tcl").touch()
    words = "=1+1 </svg></pre><script>alert(1)</script>"
    bench.file, bench.out = folder / "étude.toml", folder / "out"
    bench.write(
        f'title = "{words}\\u001b"\nassumptions = ["{words}"]\nprotocols = ["aomdv", "aomr-lm"]\n'
        f'runs = 1\n[[study]]\nname = "../{words}"\nsweep.mobilityTrace = ["a & b.tcl"]\n'
        f'[[study.figure]]\ntitle = "{words}\\u0001"\nmetric = "delay"\nx = "mobilityTrace"\n'
        + CLAIM.replace("[[", "[[study.").replace('"x"', f'"{words}"')
        + 'against = "aomdv"\n'
    )
    assert "\x1b" not in bench.run().stdout
    assert "<script>alert" not in bench.report()
    assert "<i>" not in bench.report()
    drawn = ["".join(ElementTree.parse(svg).getroot().itertext()) for svg in folder.rglob("*.svg")]
    assert any(words in text for text in drawn)
    assert {svg.parent for svg in bench.folder.rglob("*.svg")} == {bench.out / "figures"}
    assert bench.rows("verdicts.csv")[0]["claim"] == f"'{words}"
    assert f"--mobilityTrace={folder / 'a & b.tcl'}" in shlex.split(bench.rows()[0]["args"])
