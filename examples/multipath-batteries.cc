// SPDX-License-Identifier: GPL-2.0-only
// Batteries drain under two protocols, in two simulations of one network. Node 0 sends to node 4.
// AODV takes the short way until its weak relay dies; AOMR-LM takes the long way and spares it.
//
//     0 ----- 1 ----- 4        node 1 starts with 0.5 J, the others with 10 J
//       `- 2 --- 3 -'

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/manet-multipath-module.h"
#include "ns3/mobility-module.h"

#include <iomanip>

using namespace ns3;

static void
PrintCharges(NodeContainer nodes)
{
    std::cout << std::setw(4) << Simulator::Now().GetSeconds() << " s";
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        std::cout << std::setw(10) << multipath::Battery::Find(nodes.Get(i))->GetRemainingEnergy();
    }
    std::cout << '\n';
    Simulator::Schedule(Seconds(10), &PrintCharges, nodes);
}

static void
PrintDeath(uint32_t node)
{
    std::cout << "node " << node << " dies at " << Simulator::Now().GetSeconds() << " s\n";
}

static void
Simulate(const std::string& protocol)
{
    NodeContainer nodes;
    nodes.Create(5);
    auto places = CreateObject<ListPositionAllocator>();
    for (const Vector& place :
         {Vector(0, 0, 0), {200, 100, 0}, {90, -180, 0}, {310, -180, 0}, {400, 0, 0}})
    {
        places->Add(place);
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);
    NetDeviceContainer devices = WaveLanHelper().Install(nodes);
    ManetMultipathHelper routing(protocol);
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    // Fixed streams keep a simulation independent of those before it in the process.
    int64_t stream = routing.AssignStreams(nodes, 0);
    stream += stack.AssignStreams(nodes, stream);
    WaveLanHelper::AssignStreams(devices, stream);

    // A node pays for the frames that it sends, and for those addressed to it or to all.
    RadioEnergyHelper energy;
    energy.SetPowerDraw(0.66, 0.395, 0); // watts: sending, receiving, idle
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        energy.Install(nodes.Get(i), i == 1 ? 0.5 : 10, 10);
        nodes.Get(i)->GetObject<multipath::RoutingProtocol>()->TraceConnectWithoutContext(
            "NodeDeath",
            MakeBoundCallback(&PrintDeath, i));
    }

    const uint32_t packets = 200;
    UdpClientHelper client(interfaces.GetAddress(4), 9);
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    client.SetAttribute("Interval", TimeValue(Seconds(0.25)));
    client.Install(nodes.Get(0)).Start(Seconds(1));
    auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(4)).Get(0));

    std::cout << protocol << ": joules left in nodes 0 to 4\n";
    Simulator::ScheduleNow(&PrintCharges, nodes);
    Simulator::Stop(Seconds(61));
    Simulator::Run();
    std::cout << "received " << server->GetReceived() << " of " << packets << " packets\n\n";
    Simulator::Destroy();
}

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    WaveLanHelper::UseFastSimulator();
    std::cout << std::setprecision(3);
    Simulate("aodv");
    Simulate("aomr-lm");
    return 0;
}
