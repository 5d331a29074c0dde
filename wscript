"""The build inside ns-3.35, as contrib/manet-multipath. See docs/building.md."""

import os
import subprocess
from typing import Any

from waflib import Context, TaskGen  # type: ignore[import-not-found]

NAME = "manet-multipath"
FOLDERS = ["compat", "energy", "radio", "routing"]
# waf enables what the module depends on, so this also holds what the programs and tests need.
DEPENDENCIES = [
    "aodv",
    "applications",
    "dsdv",
    "dsr",
    "energy",
    "flow-monitor",
    "internet",
    "mobility",
    "olsr",
    "propagation",
    "traffic-control",
    "wifi",
]


def find_own_protocols() -> str:
    folder = os.environ.get("MANET_PROTOCOLS", "")
    return folder and os.path.join(Context.launch_dir, folder)


def configure(conf: Any) -> None:
    if conf.path.name != NAME:
        conf.fatal(f"{NAME}: ns-3 needs this folder to be named {NAME}, not {conf.path.name}.")
    folders = [*os.get_exec_path(), os.path.expanduser("~/.cargo/bin")]
    conf.find_program("cargo", var="MANET_CARGO", path_list=folders, mandatory=False)
    check = subprocess.run(
        [
            conf.path.find_node("scripts/check-prerequisites").abspath(),
            (conf.env.MANET_CARGO or [""])[0],
            Context.g_module.VERSION,
        ],
        capture_output=True,
        text=True,
    )
    if check.returncode != 0:
        conf.fatal(check.stderr)
    conf.env.MULTIPATH_NS3_VERSION = check.stdout.strip()
    conf.env.MANET_PROTOCOLS = find_own_protocols()


def link_bridge(module: Any) -> None:
    archive = module.bridge.make_node("libmanet_bridge.a")
    module.link_task.dep_nodes.append(archive)
    module.env.append_value("LDFLAGS", [archive.abspath(), "-ldl", "-lpthread"])


TaskGen.feature("manet_bridge")(TaskGen.after_method("apply_link")(link_bridge))


def write_config_header(bld: Any, have_netanim: bool) -> None:
    text = bld.srcnode.find_node(f"contrib/{NAME}/cpp/compat/multipath-config.h.in").read()
    text = text.replace("@MULTIPATH_NS3_VERSION@", bld.env.MULTIPATH_NS3_VERSION)
    text = text.replace("@NS3_VER@", Context.g_module.VERSION)
    text = text.replace("@MULTIPATH_HAVE_NETANIM@", str(int(have_netanim)))
    header = bld.bldnode.make_node("ns3/multipath-config.h")
    header.parent.mkdir()
    header.write(text)


def build(bld: Any) -> None:
    root = bld.path

    def files(*patterns: str, excl: str = "") -> list[str]:
        return [node.path_from(root) for node in root.ant_glob(patterns, excl=excl)]

    def use_bridge(target: Any, *includes: str) -> None:
        target.features = [*target.to_list(target.features), "manet_bridge"]
        target.bridge = root.get_bld().make_node("bridge")
        target.includes = [*includes, target.bridge.make_node("include")]

    module = bld.create_ns3_module(NAME, DEPENDENCIES)
    module.source = files(*(f"cpp/{folder}/**/*.cc" for folder in FOLDERS))
    use_bridge(module)

    bld(
        features="ns3header",
        module=NAME,
        source=files(*(f"cpp/{folder}/**/*.h" for folder in FOLDERS), excl="**/*-private.h"),
    )
    bld.create_ns3_module_test_library(NAME).source = files("cpp/test/*.cc")

    scenario = bld.create_ns3_program("manet-scenario", [NAME, *DEPENDENCIES])
    scenario.source = files("cpp/scenario/**/*.cc")
    # The program has a Rust side of its own, which the module's shared library leaves out.
    use_bridge(scenario, scenario.includes)
    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")

    def before_compiling(_: Any) -> None:
        """Only now is it known which modules are enabled."""
        if f"ns3-{NAME}" not in bld.env.NS3_ENABLED_CONTRIBUTED_MODULES:
            return
        have_netanim = "ns3-netanim" in bld.env.NS3_ENABLED_MODULES
        if have_netanim:
            scenario.use.append("ns3-netanim")
        write_config_header(bld, have_netanim)
        command = [
            root.find_node("scripts/build-bridge").abspath(),
            bld.env.MANET_CARGO[0],
            root.get_bld().make_node("cargo").abspath(),
            module.bridge.abspath(),
        ]
        protocols = find_own_protocols() or bld.env.MANET_PROTOCOLS or ""
        if subprocess.call(command, env={**os.environ, "MANET_PROTOCOLS": protocols}) != 0:
            bld.fatal(f"{NAME}: cargo could not build the Rust core.")

    bld.add_pre_fun(before_compiling)
