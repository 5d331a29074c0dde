"""No output replaces an input or another output, by whatever name it is reached."""

import pytest
from scenario_program import chain, place, refusal, simulate

TEXTS = {
    "mobilityTrace": "0 0 0\n0 100 0\n",
    "activity": '$ns_ at 0 "$g(0) start"\n',
    "traffic": "set tcp [$ns_ create-connection TCP $node_(0) TCPSink $node_(1) 0]\n"
    'set ftp [$tcp attach-source FTP]\n$ns_ at 0 "$ftp start"\n',
}


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
@pytest.mark.parametrize("output", ["packets", "flowmon", "netanim", "pcap"])
@pytest.mark.parametrize("source", TEXTS)
def test_input_is_kept(tmp_path, source, output, link):
    written = tmp_path / "run-1-0.pcap"
    read = tmp_path / "input" if link else written
    read.write_text(TEXTS[source])
    if link:
        getattr(written, link)(read)
    flags = {source: read, output: tmp_path / "run" if output == "pcap" else written}
    message = refusal(**flags, nodes=2, duration=1)
    assert f"--{output}=" in message and f"would overwrite the file of --{source}=" in message
    assert read.read_text() == TEXTS[source]


@pytest.mark.parametrize("other", ["out", "./out", "folder/../out", "folder/link"])
def test_two_outputs_cannot_share_a_new_file(tmp_path, monkeypatch, other):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/link").symlink_to("../out")
    assert "would overwrite" in refusal(packets="out", flowmon=other, nodes=2, duration=1)
    assert not (tmp_path / "out").exists()


def test_outputs_may_share_what_keeps_nothing(tmp_path):
    flags = {"mobilityTrace": place(tmp_path, chain(2)), "flowList": "0:1@0", "duration": 1}
    assert simulate(**flags, packets="/dev/null", flowmon="/dev/null")["sent"] == 4
