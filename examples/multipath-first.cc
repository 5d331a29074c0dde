// SPDX-License-Identifier: GPL-2.0-only
// A first program: five nodes in a line, and 20 UDP packets from one end to the other.
//
//     0 --- 1 --- 2 --- 3 --- 4        200 m apart, with a range of 250 m

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/manet-multipath-module.h"
#include "ns3/mobility-module.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string protocol = "aomr-lm";
    CommandLine cmd(__FILE__);
    cmd.AddValue("protocol", "The routing protocol", protocol);
    cmd.Parse(argc, argv);
    WaveLanHelper::UseFastSimulator(); // before the first node

    NodeContainer nodes;
    nodes.Create(5);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(200));
    mobility.Install(nodes);

    // The papers' 802.11b radio. Any ad hoc WiFi will do.
    NetDeviceContainer devices = WaveLanHelper().Install(nodes);
    RadioEnergyHelper().Install(nodes, 50); // joules each

    // The helper stands wherever AodvHelper would.
    ManetMultipathHelper routing(protocol);
    routing.Set("ActiveRouteTimeout", TimeValue(Seconds(10)));
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const uint32_t packets = 20;
    UdpClientHelper client(interfaces.GetAddress(4), 9);
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    client.SetAttribute("Interval", TimeValue(Seconds(0.25)));
    client.Install(nodes.Get(0)).Start(Seconds(1));
    auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(4)).Get(0));

    Ipv4RoutingHelper::PrintRoutingTableAt(Seconds(5),
                                           nodes.Get(0),
                                           Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(10));
    Simulator::Run();

    const uint64_t received = server->GetReceived();
    std::cout << protocol << ": received " << received << " of " << packets << " packets\n";
    Simulator::Destroy();
    return received == packets ? 0 : 1;
}
