"""Movement files from setdest, BonnMotion, SUMO and CORE, however they were saved."""

import gzip

import pytest
from scenario_program import refusal, simulate, warnings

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

DISASTER_AREA = BONNMOTION.replace("40.0 5.0", "40.0 5.0 0.0")
CORE = BONNMOTION.replace("(1)", "(7)").replace("(0)", "(2)")
WAYPOINTS = "0.0 10.0 20.0\n0.0 100.0 0.0 2.0 100.0 0.0 12.0 130.0 40.0\n"
# It parks a vehicle at the origin, and puts it on the road at a speed of a billion.
ZURICH = """$node_(0) set X_ 10
$node_(0) set Y_ 20
$ns_ at 0.0 "$node_(1) switch OFF" ;# set_X,Y,Z
$node_(1) set X_ 0.000000
$node_(1) set Y_ 0.000000
$node_(1) set Z_ 0.0
$ns_ at 0.000000 "$node_(1) setdest 100.0 0.0 1000000000.000000" ;# init_node
$ns_ at 1.010000 "$node_(1) switch ON" ;# inside
$ns_ at 2.000000 "$node_(1) setdest 130.0 40.0 5.000000" ;#
"""


def write(folder, content):
    path = folder / "año 1" / "moves é.tcl"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def frames(path, **flags):
    """One for each whole second."""
    return simulate("--map", mobilityTrace=path, flows=0, duration=60, **flags)["map"]["frames"]


def positions(path, node):
    return [tuple(frame[axis][node] for axis in "xyz" if axis in frame) for frame in frames(path)]


@pytest.mark.parametrize(
    "text", [SETDEST, BONNMOTION, SUMO, TYPED, DISASTER_AREA, CORE, WAYPOINTS, ZURICH], ids=range(8)
)
def test_each_generator_gives_the_movement_it_describes(tmp_path, text):
    path = write(tmp_path, text)
    trip = [(100 + 3 * second, 4 * second) for second in range(10)]
    first, second = zip(*(zip(f["x"], f["y"], strict=True) for f in frames(path)), strict=True)
    assert list(first) == [(10, 20)] * 61
    assert list(second) == [(100, 0)] * 2 + trip + [(130, 40)] * 49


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
        ('$ns_ at 3 "$node_(l) setdest 1 2 3"', "node l has no starting X_"),
        ("$node_(2) set X_ 3", "node 2 has no starting Y_"),
        ('$ns_ at 3 "$node_(1) switch maybe"', "ON or OFF"),
        ('$ns_ at 3 "$g(1) start"', "for --activity"),
        ("<fcd-export>", "traceExporter.py"),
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


def test_too_many_nodes_are_refused(tmp_path):
    path = write(tmp_path, "".join(f"$node_(v{node}) set X_ 0\n" for node in range(10001)))
    assert ":10001: node v10000 is one too many" in refusal(mobilityTrace=path)


@pytest.mark.parametrize(
    ("ids", "xs", "rule"),
    [
        (["7", "0", "20000"], [1, 0, 2], "nodes 0 to 20000 are nodes 0 to 2"),
        (["car0", "bus.1", "a"], [0, 1, 2], "nodes car0 to a are nodes 0 to 2"),
        (["1.10", "1.1", "1"], [2, 0, 1], "numbers in ascending order and then names"),
    ],
)
def test_named_and_sparse_nodes_are_renumbered_in_all_files(tmp_path, ids, xs, rule):
    text = "".join(f"$node_({n}) set X_ {x}\n$node_({n}) set Y_ 0\n" for x, n in enumerate(ids))
    flags = {"mobilityTrace": write(tmp_path, text)}
    [warning] = warnings(**flags)
    assert rule in warning
    assert "only 3 of the 4 nodes" in refusal(**flags, nodes=4)
    activity, traffic = tmp_path / "activity.tcl", tmp_path / "traffic.tcl"
    activity.write_text(f'$ns_ at 5 "$g({ids[0]}) start"')
    traffic.write_text(
        f"set tcp [$ns_ create-connection TCP $node_({ids[1]}) TCPSink $node_({ids[2]}) 0]\n"
        'set ftp [$tcp attach-source FTP]\n$ns_ at 0 "$ftp start"'
    )
    result = simulate("--map", **flags, activity=activity, traffic=traffic, duration=1)
    frame, [flow] = result["map"]["frames"][-1], result["flows"]
    assert frame["x"] == xs
    assert [xs[node] for node in [*frame["off"], flow["source"], flow["destination"]]] == [0, 1, 2]
    activity.write_text('$ns_ at 5 "$g(3) start"')
    assert "there is no node 3 in the movement file" in refusal(**flags, activity=activity)


def test_huge_file_is_refused_unread(tmp_path):
    path = write(tmp_path, SETDEST)
    with path.open("ab") as file:
        file.truncate(2**30 + 1)
    assert "larger than the limit of 1 GiB" in refusal(mobilityTrace=path)


def test_speed_of_a_billion_is_a_jump(tmp_path):
    path = write(tmp_path, ZURICH + '$ns_ at 2.999 "$node_(1) setdest 900 900 1000000001"')
    assert positions(path, 1)[2:4] == [(100, 0), (900, 900)]


@pytest.mark.parametrize(
    "text",
    [
        BONNMOTION.replace("130.0 40.0 5.0", "130.0 0.0 50.0 5.0") + "$node_(1) set Z_ 10.0",
        "#3D\n0 10 20 0\n0 100 0 10 2 100 0 10 12 130 0 50",
    ],
    ids=["NSFile", "waypoints"],
)
def test_three_dimensions(tmp_path, text):
    # 50 m, at 5 m/s from 2 s.
    track = positions(write(tmp_path, text), 1)
    assert [track[2], track[7], track[60]] == [(100, 0, 10), (115, 0, 30), (130, 0, 50)]


def test_four_numbers_that_can_mean_two_things_need_a_mark(tmp_path):
    text = BONNMOTION.replace("130.0 40.0 5.0", "100 0 8 2")
    assert "add a line #3D" in warnings(mobilityTrace=write(tmp_path, text))[0]
    text += "$node_(1) set Z_ 0\n"
    assert ":6: setdest's four numbers" in refusal(mobilityTrace=write(tmp_path, text))
    assert positions(write(tmp_path, "#3D\n" + text), 1)[4] == (100, 0, 4)


def test_status_of_disaster_area_switches_a_node(tmp_path):
    path = write(
        tmp_path,
        DISASTER_AREA
        + """$ns_ at 19.5 "$node_(1) setdest 130.0 40.0 0.0 2.0"
set RoutingAgent [$node_(1) agent 255]
$ns_ at 19.5 "$RoutingAgent deactivate"
$ns_ at 22.5 "$node_(1) setdest 130.0 40.0 0.0 1.0"
set RoutingAgent [$node_(1) agent 255]
$ns_ at 22.5 "$RoutingAgent activate"
""",
    )
    assert {f["time_s"]: f["off"] for f in frames(path) if "off" in f} == {
        20: [1],
        21: [1],
        22: [1],
    }
    assert warnings(mobilityTrace=path, flows=0) == []


def test_other_numbers_are_announced_and_hold_in_the_activity_file(tmp_path):
    path = write(tmp_path, CORE)
    [warning] = warnings(mobilityTrace=path, nodes=2)
    assert "nodes 2 to 7 are nodes 0 to 1" in warning
    activity = tmp_path / "activity.tcl"
    activity.write_text('$ns_ at 5 "$g(7) start"')
    assert frames(path, activity=activity)[1]["off"] == [1]


def test_waypoints_may_fill_a_long_line(tmp_path):
    line = " ".join(f"{second}.000 {second}.000 0.000" for second in range(4000))
    assert positions(write(tmp_path, f"0 0 0\n{line}"), 1)[60] == (60, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0 1 2 0 5 1 2 0\n", "NSFile"),
        ("0 1 2 5 1 2 4 1 2\n", "time runs backwards"),
        pytest.param(gzip.compress(WAYPOINTS.encode()), "gunzip", id="gzip"),
        pytest.param("0 1 2".encode("utf-16")[:-1], "ends inside a character", id="cut"),
    ],
)
def test_waypoints_that_cannot_be_read_get_a_hint(tmp_path, content, cause):
    assert cause in refusal(mobilityTrace=write(tmp_path, content))


def test_raised_nodes_get_a_warning_or_keep_the_range(tmp_path):
    def raised(distance):
        return write(tmp_path, f"#3D\n0 0 0 10\n0 {distance} 0 10")

    flags = {"flowList": "0:1@1", "duration": 3, "protocol": "aodv"}
    [warning] = warnings(mobilityTrace=raised(700))
    assert "--rangeAtAnyHeight" in warning
    assert simulate(mobilityTrace=raised(700), **flags)["delivered"] == 8
    for distance, delivered in [(249, 8), (251, 0)]:
        result = simulate("--rangeAtAnyHeight", mobilityTrace=raised(distance), **flags)
        assert result["delivered"] == delivered


def test_only_files_from_sumo_get_the_hint_to_activity(tmp_path):
    arrives_early = SUMO.replace("at 1.0", "at 0.0").replace("at 7.0", "at 4.0")
    for text in [SUMO, arrives_early]:
        [warning] = warnings(mobilityTrace=write(tmp_path, text))
        assert "--activity" in warning
    for text in [SETDEST, BONNMOTION, ZURICH]:
        assert warnings(mobilityTrace=write(tmp_path, text), flows=0) == []
