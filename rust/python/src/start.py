"""Hosts a protocol for manet-scenario, which sends the package's source through standard input."""

import sys

if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit("manet-multipath: a protocol needs Python 3.10 or later, not " + sys.version)
# The current folder's files must not stand in for the standard library.
sys.path[:] = filter(None, sys.path)

import linecache  # noqa: E402
import os  # noqa: E402
import pickle  # noqa: E402
from importlib import import_module  # noqa: E402
from importlib.machinery import ModuleSpec  # noqa: E402
from typing import Any  # noqa: E402

reader = os.fdopen(os.dup(0), "rb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
sources = dict(pickle.load(reader))


class Importer:
    def find_spec(self: Any, name: str, *_: object) -> Any:
        return ModuleSpec(name, self, is_package="." not in name) if name in sources else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        source, file = sources[module.__name__], module.__name__.replace(".", "/") + ".py"
        linecache.cache[file] = len(source), None, source.splitlines(True), file
        exec(compile(source, file, "exec"), vars(module))


sys.meta_path.insert(0, Importer())
del sys.argv[0]
import_module("manet_multipath._load").main(sys.argv[0], reader)
