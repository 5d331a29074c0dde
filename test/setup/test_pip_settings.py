"""The user's pip settings say where our scripts' packages come from, and not where they go."""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
import venv
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Proxy(SimpleHTTPRequestHandler):
    """Serves only what is asked of it as a proxy, which is by a whole URL."""

    def do_GET(self):
        url = urlsplit(self.path)
        self.path = url.path if url.scheme else "/absent"
        super().do_GET()


def publish(index, name, version, files, needs=""):
    """Returns the wheel's hash."""
    wheel = index / name / f"{name}-{version}-py3-none-any.whl"
    wheel.parent.mkdir(parents=True)
    info = f"{name}-{version}.dist-info"
    files = files | {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{needs}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": "",
    }
    with zipfile.ZipFile(wheel, "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return hashlib.sha256(wheel.read_bytes()).hexdigest()


@pytest.fixture
def scripts(tmp_path):
    """A copy of our scripts that asks for the tiny packages in the folder `index`."""
    scripts, index = shutil.copytree(ROOT / "scripts", tmp_path / "scripts"), tmp_path / "index"
    digest = publish(index, "ns3", "3.44.0", {"ns3/lib64/libcore.so": "a library"})
    (scripts / "ns3-wheels.txt").write_text(f"ns3==3.44.0 --hash=sha256:{digest}\n")
    publish(index, "part", "1", {"part.py": "def main(): import sys; print(sys.prefix)"})
    command = {"tool-1.dist-info/entry_points.txt": "[console_scripts]\ntool = part:main\n"}
    publish(index, "tool", "1", command, "Requires-Dist: part\n")
    (scripts / "requirements-tiny.txt").write_text("tool==1\n")
    return scripts


@pytest.fixture
def proxy(tmp_path):
    with HTTPServer(("127.0.0.1", 0), partial(Proxy, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(params=["variables", "pip.conf"])
def environment(request, tmp_path, proxy, monkeypatch):
    monkeypatch.chdir(tmp_path)
    elsewhere, other_python = tmp_path / "elsewhere", tmp_path / "other/bin/python"
    venv.create(tmp_path / "other", symlinks=True)
    switches = ["user", "require-virtualenv", "dry-run", "no-deps", "disable-pip-version-check"]
    settings = {
        "index-url": f"{proxy}/index",
        "proxy": proxy,
        "python": str(other_python),
        **dict.fromkeys(switches, "true"),
        **dict.fromkeys(["target", "prefix", "root"], str(elsewhere)),
    }
    # As an earlier `pip install --target` leaves it.
    (tmp_path / "own/tool-1.dist-info").mkdir(parents=True)
    (tmp_path / "own/tool-1.dist-info/METADATA").write_text("Name: tool\nVersion: 1\n")
    variables = {
        # Outside the virtual environment in which the tests run.
        "PATH": f"{sys.base_prefix}/bin:{os.environ['PATH']}",
        "PYTHONUSERBASE": str(elsewhere),
        "PIP_NO_CACHE_DIR": "1",
        "PYTHONPATH": str(tmp_path / "own"),
        "MANET_CACHE": "cache",
        "PIP_CONFIG_FILE": os.devnull,
    }
    if request.param == "variables":
        variables |= {f"PIP_{key.upper().replace('-', '_')}": settings[key] for key in settings}
    else:
        lines = [f"{key} = {value}" for key, value in settings.items()]
        (tmp_path / "pip.conf").write_text("\n".join(["[global]", *lines]))
        variables["PIP_CONFIG_FILE"] = str(tmp_path / "pip.conf")
    yield variables
    assert not elsewhere.exists()


def test_the_wheel_is_fetched(scripts, environment, tmp_path):
    subprocess.run([scripts / "link-wheel", "3.44", tmp_path / "ns3"], env=environment, check=True)
    assert (tmp_path / "ns3/lib64/libcore.so").read_text() == "a library"
    assert os.access(tmp_path / "ns3/lib64/libcore.so", os.X_OK)


def test_the_tools_are_installed(scripts, environment, tmp_path):
    command = [scripts / "with-tools", "tiny", "tool"]
    said = subprocess.check_output(command, env=environment, text=True)
    assert said.startswith(str(tmp_path / "cache"))
