// SPDX-License-Identifier: GPL-2.0-only
// Our AODV and ns-3's speak the same RFC 3561 messages, so they can share a network.
// Echo requests cross this line and come back, over nodes of both kinds.
//
//     ours --- ns-3's --- ours --- ns-3's --- ours --- ns-3's

#include "ns3/aodv-helper.h"
#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/manet-multipath-module.h"
#include "ns3/mobility-module.h"

using namespace ns3;

static void
Count(uint32_t* counter, Ptr<const Packet>)
{
    ++*counter;
}

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    WaveLanHelper::UseFastSimulator();

    NodeContainer nodes;
    nodes.Create(6);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(200));
    mobility.Install(nodes);
    NetDeviceContainer devices = WaveLanHelper().Install(nodes);

    InternetStackHelper ours;
    ours.SetRoutingHelper(ManetMultipathHelper("aodv"));
    InternetStackHelper stock;
    stock.SetRoutingHelper(AodvHelper());
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        (i % 2 == 0 ? ours : stock).Install(nodes.Get(i));
    }
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const uint32_t packets = 10;
    UdpEchoServerHelper(7).Install(nodes.Get(5));
    UdpEchoClientHelper client(interfaces.GetAddress(5), 7);
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    ApplicationContainer application = client.Install(nodes.Get(0));
    application.Start(Seconds(1));
    uint32_t echoes = 0;
    application.Get(0)->TraceConnectWithoutContext("Rx", MakeBoundCallback(&Count, &echoes));

    Simulator::Stop(Seconds(15));
    Simulator::Run();
    std::cout << "received " << echoes << " of " << packets << " echoes\n";
    Simulator::Destroy();
    return echoes == packets ? 0 : 1;
}
