# SPDX-License-Identifier: GPL-2.0-only
"""A first Python script: five nodes in a line, and UDP packets from one end to the other.

    0 --- 1 --- 2 --- 3 --- 4        200 m apart, with a range of 250 m

Run `make` and `pip install 'ns3==3.44.*'` first. See docs/own-program.md.
"""

import argparse
import importlib.metadata
import re
import sys
from pathlib import Path
from typing import Any

NODES = 5
SPACING_M = 200
PORT = 9
START_S = 1
INTERVAL_S = 0.25
PACKETS = 20


def check_build(build: Path) -> None:
    """Exits unless the library was built against the ns-3 that Python will load."""
    config = build / "include/ns3/multipath-config.h"
    if not (build / "lib/libns3-manet-multipath.so").exists() or not config.exists():
        sys.exit(f"The library is not built in {build}. Run make first.")
    if not (build / "lib/manet-multipath").exists():
        sys.exit(f"The library in {build} has no ns-3 wheel beside it. Run make, with no NS3=.")

    # Two versions of ns-3 in one process would crash it.
    needed = re.findall(r'MULTIPATH_NS3_RELEASE "(.*)"', config.read_text())[0]
    advice = f"The library needs ns-{needed}. Run: pip install 'ns3=={needed}.*'"
    try:
        installed = importlib.metadata.version("ns3")
    except importlib.metadata.PackageNotFoundError:
        sys.exit(f"Python has no ns-3. {advice}")
    if installed.split(".")[:2] != needed.split(".")[:2]:
        sys.exit(f"Python has ns-{installed}. {advice}")


def load_ns3(build: Path) -> Any:
    """Returns ns-3's namespace, with the module's classes in it."""
    from ns import ns

    ns.cppyy.add_include_path(str(build / "include"))
    ns.cppyy.load_library(str(build / "lib/libns3-manet-multipath.so"))
    ns.cppyy.include("ns3/manet-multipath-module.h")
    return ns


def simulate(ns: Any, protocol: str) -> None:
    ns.WaveLanHelper.UseFastSimulator()  # before the first node
    nodes = ns.NodeContainer()
    nodes.Create(NODES)
    mobility = ns.MobilityHelper()
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(SPACING_M))
    mobility.Install(nodes)
    devices = ns.WaveLanHelper().Install(nodes)

    # The helper is used in the same way as AodvHelper.
    routing = ns.ManetMultipathHelper(protocol)
    routing.Set("ActiveRouteTimeout", ns.TimeValue(ns.Seconds(10)))
    stack = ns.InternetStackHelper()
    stack.SetRoutingHelper(routing)
    stack.Install(nodes)
    addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("255.255.255.0"))
    sink_address = addresses.Assign(devices).GetAddress(NODES - 1)

    client = ns.UdpClientHelper(sink_address.ConvertTo(), PORT)
    client.SetAttribute("MaxPackets", ns.UintegerValue(PACKETS))
    client.SetAttribute("Interval", ns.TimeValue(ns.Seconds(INTERVAL_S)))
    client.Install(nodes.Get(0)).Start(ns.Seconds(START_S))
    servers = ns.UdpServerHelper(PORT).Install(nodes.Get(NODES - 1))

    ns.Simulator.Stop(ns.Seconds(10))
    ns.Simulator.Run()

    received = servers.Get(0).GetObject[ns.UdpServer]().GetReceived()
    print(f"{protocol}: received {received} of {PACKETS} packets")
    paths = nodes.Get(0).GetObject[ns.multipath.RoutingProtocol]().GetPaths()
    for path in paths:
        if path.destination.Get() == sink_address.Get():
            print(f"The source has a path of {path.hops} hops to the sink.")
    ns.Simulator.Destroy()


def main() -> None:
    parser = argparse.ArgumentParser(description="Sends packets along a line of five nodes.")
    parser.add_argument("--protocol", default="aomdv", help="the routing protocol")
    parser.add_argument(
        "--build",
        type=Path,
        default=Path(__file__).resolve().parents[1] / "build",
        help="the folder that make built, or the PREFIX of make install",
    )
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    check_build(build)
    ns = load_ns3(build)
    names = [str(name) for name in ns.ManetMultipathHelper.GetProtocolNames()]
    if arguments.protocol not in names:
        parser.error(f"--protocol must be one of {', '.join(names)}")
    simulate(ns, arguments.protocol)


if __name__ == "__main__":
    main()
