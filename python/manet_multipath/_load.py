"""The process that manet-scenario starts: it loads one protocol's file, and hosts it."""

import ast
import hashlib
import os
import signal
import site
import sys
import sysconfig
from collections.abc import Iterator
from importlib.machinery import PathFinder
from types import ModuleType
from typing import BinaryIO

from ._host import Channel, Host, ProtocolError
from ._protocol import Protocol


def main(path: str, reader: BinaryIO) -> None:
    # Ctrl-C ends both processes, and needs no traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A worker that the protocol forks must not keep the socket open after this process has died.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.register_at_fork(after_in_child=lambda: os.dup2(nowhere, reader.fileno()))

    def write(message: bytes) -> None:
        while message:
            message = message[os.write(reader.fileno(), message) :]

    channel = Channel(reader, write)
    host = None
    try:
        before = set(sys.modules)
        protocol = find_protocol(execute(os.path.abspath(path)))
        host = Host(protocol, channel, source_hash(path, set(sys.modules) - before))
        host.serve()
    except BaseException as error:
        channel.fail(host.doing() if host else "loading it", error)


def execute(path: str) -> ModuleType:
    """As `python3 FILE` would, but under another name than `__main__`."""
    # Python takes cached bytecode for fresh after an edit within the same second.
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    name = os.path.basename(path).removesuffix(".py")
    if name in sys.modules or name in sys.stdlib_module_names:
        name = "__protocol__"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = path
    exec(compile(read(path), path, "exec", dont_inherit=True), vars(module))
    return module


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def find_protocol(module: ModuleType) -> type[Protocol]:
    """The one subclass that the file defines, not counting the bases of others."""
    classes = {each for each in vars(module).values() if isinstance(each, type)}
    own = [c for c in classes if issubclass(c, Protocol) and c.__module__ == module.__name__]
    found = [c for c in own if not any(c in other.__mro__[1:] for other in own)]
    if len(found) != 1:
        names = " and ".join(sorted(each.__name__ for each in found)) or "none"
        raise ProtocolError(f"the file must define one subclass of manet.Protocol, but has {names}")
    return found[0]


def source_hash(path: str, loaded: set[str]) -> str:
    """Of the file and of all modules outside Python's own folders that it imports, now or later."""
    folders = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    installed = tuple(os.path.realpath(folder) + os.sep for folder in folders)
    waiting: list[tuple[str, object]] = [("", path)]
    waiting += [
        (n, getattr(sys.modules[n], "__dict__", {}).get("__file__")) for n in sorted(loaded)
    ]
    digests: dict[str, bytes] = {}
    for name, file in waiting:
        if not isinstance(file, str) or (file := os.path.realpath(file)) in digests:
            continue
        if os.path.isfile(file) and not (name and file.startswith(installed)):
            source = read(file)
            digests[file] = hashlib.sha256(name.encode() + b"\0" + source).digest()
            if file.endswith(".py"):
                package = name if file.endswith("/__init__.py") else name.rpartition(".")[0]
                waiting += [found for each in imports(source, package) for found in locate(each)]
    return hashlib.sha256(b"".join(sorted(digests.values()))).hexdigest()[:32]


def imports(source: bytes, package: str) -> Iterator[str]:
    """What may be a module in any import statement, also in one that has not run yet."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            for alias in node.names:
                yield ".".join(filter(None, [base, node.module, alias.name]))


def locate(module: str) -> Iterator[tuple[str, str]]:
    """The files of a module and of its packages, without running them."""
    name, folders = "", sys.path
    for word in module.split("."):
        name = f"{name}.{word}" if name else word
        # This package is part of manet-scenario, wherever else it is installed.
        spec = None if name == __package__ else PathFinder.find_spec(word, folders)
        if spec is None:
            return
        if spec.origin:
            yield name, spec.origin
        folders = [os.path.join(folder, word) for folder in folders]
