"""Movement files from setdest, BonnMotion and SUMO, however they were saved."""

import pytest
from scenario_program import refusal, simulate

# In each, node 0 stands at (10, 20), and node 1 goes from (100, 0) to (130, 40) from 2 s to 12 s.
SETDEST = """#
# nodes: 2, pause: 2.00, max speed: 5.00, max x: 840.00, max y: 840.00
#
$node_(0) set X_ 10.000000000000
$node_(0) set Y_ 20.000000000000
$node_(0) set Z_ 0.000000000000
$node_(1) set X_ 100.000000000000
$node_(1) set Y_ 0.000000000000
$node_(1) set Z_ 0.000000000000
$god_ set-dist 0 1 1
$ns_ at 2.000000000000 "$node_(1) setdest 130.000000000000 40.000000000000 5.000000000000"
$ns_ at 5.000000000000 "$god_ set-dist 0 1 16777215"
$ns_ at 12.000000000000 "$node_(1) setdest 130.000000000000 40.000000000000 0.000000000000"
# Destination Unreachables: 0
"""
BONNMOTION = """$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
# $ns_ at 0.0 "$node_(0) setdest 10.0 20.0 0.0"
$node_(1) set X_ 1.0E2
$node_(1) set Y_ 0.0
$ns_ at 2.0 "$node_(1) setdest 130.0 40.0 5.0"
"""
SUMO = """$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
$node_(0) set Z_ 0
$ns_ at 0.0 "$node_(0) setdest 10.0 20.0 0.00"
$node_(1) set X_ 100.0
$node_(1) set Y_ 0.0
$node_(1) set Z_ 0
$ns_ at 1.0 "$node_(1) setdest 100.0 0.0 0.00"
$ns_ at 2.0 "$node_(1) setdest 115.0 20.0 5.00"
$ns_ at 7.0 "$node_(1) setdest 130.0 40.0 5.00"
"""
TYPED = """set god_ [God instance]
\t$ns at 2 { $node(1) setdest 130 40 5 } ;# the only trip, near the café
$node(1)  set  X_\u00a0100;
$node(1) set Y_ 0

$ns_ at 0 "$node_(0) set X_ 10 "
$ns_ at 0 "$node_(0) set Y_ 20 \""""


def write(folder, content):
    path = folder / "año 1" / "moves é.tcl"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def positions(path, node):
    """Where the node is at each whole second."""
    frames = simulate("--map", mobilityTrace=path, flows=0, duration=60)["map"]["frames"]
    return [(frame["x"][node], frame["y"][node]) for frame in frames]


@pytest.mark.parametrize("text", [SETDEST, BONNMOTION, SUMO, TYPED])
def test_each_generator_gives_the_movement_it_describes(tmp_path, text):
    path = write(tmp_path, text)
    trip = [(100 + 3 * second, 4 * second) for second in range(10)]
    assert positions(path, 0) == [(10, 20)] * 61
    assert positions(path, 1) == [(100, 0)] * 2 + trip + [(130, 40)] * 49


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *[("\ufeff", name) for name in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]],
        *[("", name) for name in ["utf-16-le", "utf-16-be"]],
    ],
)
def test_encoding_changes_nothing(tmp_path, newline, mark, encoding):
    def save(text):
        return write(tmp_path, (mark + text.replace("\n", newline)).encode(encoding))

    clean = simulate(mobilityTrace=write(tmp_path, BONNMOTION), duration=15)
    assert simulate(mobilityTrace=save(TYPED), duration=15) == clean
    assert "moves é.tcl:7: " in refusal(mobilityTrace=save(BONNMOTION + "nonsense\n"))


def test_later_order_cuts_a_trip_short(tmp_path):
    orders = [
        '$ns_ at 20 "$node_(1) set X_ -5"',
        '$ns_ at 4 "$node_(1) setdest 106 1000 1"',
        '$ns_ at 30 "$node_(1) setdest 1000 24 2"',
        '$ns_ at 35 "$node_(1) setdest 0 0 0"',
    ]
    track = positions(write(tmp_path, BONNMOTION + "\n".join(orders)), 1)
    assert [track[second] for second in [4, 19, 21, 30, 35, 60]] == [
        *[(106, 8), (106, 23), (-5, 24), (-5, 24), (5, 24), (5, 24)]
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("hello world", "expected a command"),
        ('$ns_ at 3 "$node_(1) setdest 1 2"', "expected 'setdest X Y SPEED'"),
        ('$ns_ at 3 "$node_(1) setdest 1 2 3', "expected $ns_ at TIME"),
        ("$ns_ at 3 “$node_(1) setdest 1 2 3”", "expected $ns_ at TIME"),
        ('$ns_ at -3 "$node_(1) setdest 1 2 3"', "time '-3'"),
        ('$ns_ at 3 "$node_(1) setdest 1,5 2 3"', "X_ '1,5'"),
        ('$ns_ at 3 "$node_(1) setdest 1 nan 3"', "Y_ 'nan'"),
        ('$ns_ at 3 "$node_(1) setdest 1 2 -3"', "speed '-3'"),
        ("$node_(1) set W_ 3", "X_, Y_ or Z_"),
        ("$node_(1) set X_ 3", "already has another starting X_"),
        ("$node_($i) set X_ 3", "nodes are numbered"),
        ("$node_(10000) set X_ 3", "the limit is 10000 nodes"),
        ("$node_(2) set X_ 3", "node 2 has no starting Y_"),
        ("$node_(3) set X_ 3", "node 2 missing"),
        ("a\0b", "not a text file"),
        pytest.param("#" * 70000, "limit of 64 KiB", id="long"),
    ],
)
def test_line_that_makes_no_sense_is_an_error_with_file_and_line(tmp_path, line, cause):
    message = refusal(mobilityTrace=write(tmp_path, BONNMOTION + line))
    assert "moves é.tcl:7: " in message
    assert cause in message


def test_node_count_must_fit_the_file(tmp_path):
    path = write(tmp_path, BONNMOTION + "$node_(2) set X_ 1\n$node_(2) set Y_ 1\n")
    assert ":7: there is no node 2 with --nodes=2" in refusal(mobilityTrace=path, nodes=2)
    assert ":8: the file ends with node 3 missing" in refusal(mobilityTrace=path, nodes=4)
    assert ":1: the file ends with node 0 missing" in refusal(mobilityTrace=write(tmp_path, ""))


def test_huge_file_is_refused_unread(tmp_path):
    path = write(tmp_path, SETDEST)
    with path.open("ab") as file:
        file.truncate(2**30 + 1)
    assert "larger than the limit of 1 GiB" in refusal(mobilityTrace=path)
