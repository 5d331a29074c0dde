"""Runs manet-scenario from Python, with the protocol in the caller's process."""

import json
import os
import sys
from typing import Any

from ._host import Channel, Host, parameters_of
from ._protocol import Protocol


class RunError(Exception):
    """manet-scenario is missing, or has failed. The message is what it said."""


def run(protocol: type[Protocol] | str, *words: str, **flags: object) -> dict[str, Any]:
    """Simulates one network, and returns the JSON of manet-scenario.

    `protocol` is a class, which stays in this process, or any value of `--protocol`. `flags` are
    the program's flags, or the class's own attributes, such as `Weight=2`. `words` are passed on
    as they are. The program is `$MANET_SCENARIO`, or else the `manet-scenario` on the PATH.
    """
    # Imported here, since the process that only hosts a protocol would wait for them in each run.
    import socket
    import subprocess
    import tempfile

    environment = dict(os.environ)
    if isinstance(protocol, str):
        name, own = protocol, {}
    else:
        file = getattr(sys.modules.get(protocol.__module__), "__file__", None) or ""
        name = os.path.basename(file) if file.endswith(".py") else f"{protocol.__name__}.py"
        prefix = f"ns3::multipath::{protocol.__name__}::"
        own = {each.name: prefix + each.name for each in parameters_of(protocol).values()}
        environment["MANET_PYTHON_IS_CALLER"] = "1"
    command = [find_program(), f"--protocol={name}"]
    command += [f"--{own.get(flag, flag)}={spell(value)}" for flag, value in flags.items()]

    ours, theirs = socket.socketpair()
    with ours, theirs, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        streams: dict[str, Any] = {"stdin": theirs, "stdout": output, "stderr": errors}
        with subprocess.Popen([*command, *words], env=environment, **streams) as process:
            theirs.close()
            try:
                if not isinstance(protocol, str):
                    with ours.makefile("rb") as reader:
                        Host(protocol, Channel(reader, ours.sendall)).serve()
                process.wait()
            finally:
                process.kill()
        output.seek(0)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
        if process.returncode != 0:
            raise RunError(said.strip() or f"manet-scenario ended with status {process.returncode}")
        sys.stderr.write(said)
        result: dict[str, Any] = json.loads(output.read() or "{}")
        return result


def spell(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def find_program() -> str:
    import shutil

    named = os.environ.get("MANET_SCENARIO")
    built = os.path.join(os.path.dirname(__file__), "../../build/bin/manet-scenario")
    for candidate in [named] if named else ["manet-scenario", built]:
        if found := shutil.which(candidate):
            return found
    missing = named or "manet-scenario"
    raise RunError(f"{missing} was not found; set MANET_SCENARIO to the path of manet-scenario")
