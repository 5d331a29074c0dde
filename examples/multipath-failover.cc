// SPDX-License-Identifier: GPL-2.0-only
// Failover in a diamond. Node 0 sends to node 3, and after 30 s the relay in use leaves.
// A multipath protocol turns to its spare path; with --protocol=aodv a new discovery is needed.
//
//         1
//     0 <   > 3
//         2

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/manet-multipath-module.h"
#include "ns3/mobility-module.h"

using namespace ns3;

static Ptr<Node> g_relay; ///< the last node to forward a packet

static std::ostream&
Log()
{
    return std::cout << Simulator::Now().GetSeconds() << " s: ";
}

static void
NoteRelay(Node* node, const Ipv4Header&, Ptr<const Packet>, uint32_t)
{
    g_relay = node;
}

static void
RemoveRelay()
{
    NS_ABORT_MSG_UNLESS(g_relay, "No packet was relayed");
    Log() << "node " << g_relay->GetId() << " leaves\n";
    g_relay->GetObject<MobilityModel>()->SetPosition({0, 5000, 0});
}

static void
PrintDiscovery(Ipv4Address destination, const std::string& stage)
{
    Log() << "discovery of " << destination << ' ' << stage << '\n';
}

static void
PrintPath(const multipath::PathInfo& path, bool added)
{
    if (path.hops > 1)
    {
        Log() << (added ? "new" : "lost") << " path to " << path.destination << " through "
              << path.nextHop << '\n';
    }
}

int
main(int argc, char* argv[])
{
    std::string protocol = "aomdv";
    CommandLine cmd(__FILE__);
    cmd.AddValue("protocol", "The routing protocol", protocol);
    cmd.Parse(argc, argv);
    WaveLanHelper::UseFastSimulator();

    NodeContainer nodes;
    nodes.Create(4);
    auto places = CreateObject<ListPositionAllocator>();
    for (const Vector& place : {Vector(0, 0, 0), {180, 100, 0}, {180, -100, 0}, {360, 0, 0}})
    {
        places->Add(place);
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);
    NetDeviceContainer devices = WaveLanHelper().Install(nodes);
    InternetStackHelper stack;
    stack.SetRoutingHelper(ManetMultipathHelper(protocol));
    stack.Install(nodes);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const uint32_t packets = 150;
    UdpClientHelper client(interfaces.GetAddress(3), 9);
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    client.SetAttribute("Interval", TimeValue(Seconds(0.25)));
    client.Install(nodes.Get(0)).Start(Seconds(1.1));
    auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(3)).Get(0));

    // Trace sources are reached through the node, or by a configuration path.
    auto source = nodes.Get(0)->GetObject<multipath::RoutingProtocol>();
    source->TraceConnectWithoutContext("Discovery", MakeCallback(&PrintDiscovery));
    Config::ConnectWithoutContext("/NodeList/0/$ns3::multipath::RoutingProtocol/PathChange",
                                  MakeCallback(&PrintPath));
    for (const auto& relay : {nodes.Get(1), nodes.Get(2)})
    {
        relay->GetObject<Ipv4L3Protocol>()->TraceConnectWithoutContext(
            "UnicastForward",
            MakeBoundCallback(&NoteRelay, PeekPointer(relay))); // a Ptr would never be freed
    }
    Simulator::Schedule(Seconds(30), &RemoveRelay);
    Simulator::Stop(Seconds(40));
    Simulator::Run();

    const uint64_t received = server->GetReceived();
    std::cout << protocol << ": received " << received << " of " << packets << " packets\n";
    g_relay = nullptr;
    Simulator::Destroy();
    return received == packets ? 0 : 1;
}
