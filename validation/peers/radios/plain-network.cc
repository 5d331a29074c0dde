// SPDX-License-Identifier: GPL-2.0-only
// A network as a user of ns-3 would write it without this module: ns-3's radio, AODV and energy
// model. It has manet-scenario's random streams, and prints a few of the same keys.

#include "ns3/aodv-helper.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ns2-mobility-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-radio-energy-model-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>
#include <map>
#include <set>
#include <sstream>

using namespace ns3;

namespace
{

constexpr uint16_t PORT = 9;

struct Counts
{
    uint64_t sent{0};
    uint64_t frames{0};
    std::set<uint64_t> arrived;
};

void
Send(Counts* counts, Ptr<Socket> socket, InetSocketAddress sink, Time gap)
{
    ++counts->sent;
    socket->SendTo(Create<Packet>(512), 0, sink);
    Simulator::Schedule(gap, &Send, counts, socket, sink, gap);
}

void
Receive(Counts* counts, Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        counts->arrived.insert(packet->GetUid());
    }
}

void
CountFrame(Counts* counts, WifiConstPsduMap, WifiTxVector, double)
{
    ++counts->frames;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nodeCount = 0;
    double durationS = 0;
    double rate = 4;
    double txDbm = 16.0206;
    std::string movement;
    std::string flowList;
    std::string standard;
    std::string dataMode;
    std::string manager = "Ideal";
    std::string loss = "LogDistance";
    CommandLine line;
    line.AddValue("nodes", "", nodeCount);
    line.AddValue("duration", "", durationS);
    line.AddValue("rate", "packets a second", rate);
    line.AddValue("txDbm", "", txDbm);
    line.AddValue("mobilityTrace", "", movement);
    line.AddValue("flowList", "as 0:3@2.5,1:2@4", flowList);
    line.AddValue("standard", "802.11a, b, g, n or ac, spelled in full", standard);
    line.AddValue("dataMode", "", dataMode);
    line.AddValue("rateManager", "", manager);
    line.AddValue("lossModel", "such as Friis; its attributes give the frequency", loss);
    line.Parse(argc, argv);

    NodeContainer nodes(nodeCount);
    Ns2MobilityHelper(movement).Install();

    const std::map<std::string, WifiStandard> standards{{"802.11a", WIFI_STANDARD_80211a},
                                                        {"802.11b", WIFI_STANDARD_80211b},
                                                        {"802.11g", WIFI_STANDARD_80211g},
                                                        {"802.11n", WIFI_STANDARD_80211n},
                                                        {"802.11ac", WIFI_STANDARD_80211ac}};
    WifiHelper wifi;
    wifi.SetStandard(standards.at(standard));
    if (dataMode.empty())
    {
        wifi.SetRemoteStationManager("ns3::" + manager + "WifiManager");
    }
    else
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(dataMode));
    }
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::" + loss + "PropagationLossModel");
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    phy.Set("TxPowerStart", DoubleValue(txDbm));
    phy.Set("TxPowerEnd", DoubleValue(txDbm));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(10000));
    WifiRadioEnergyModelHelper().Install(devices, batteries.Install(nodes));

    AodvHelper aodv;
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(aodv);
    stack.Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    wifi.AssignStreams(devices, 1000000);
    stack.AssignStreams(nodes, 2000000);
    aodv.AssignStreams(nodes, 3000000);

    Counts counts;
    std::vector<Ptr<Socket>> sockets;
    for (uint32_t node = 0; node < nodeCount; ++node)
    {
        sockets.push_back(Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId()));
        sockets[node]->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        sockets[node]->SetRecvCallback(MakeBoundCallback(&Receive, &counts));
    }
    std::istringstream flows(flowList + ",");
    uint32_t from = 0;
    uint32_t to = 0;
    double startS = 0;
    for (char mark = 0; flows >> from >> mark >> to >> mark >> startS >> mark;)
    {
        const InetSocketAddress sink(interfaces.GetAddress(to), PORT);
        Simulator::ScheduleWithContext(from,
                                       Seconds(startS),
                                       &Send,
                                       &counts,
                                       sockets.at(from),
                                       sink,
                                       Seconds(1 / rate));
    }
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/Phy/PhyTxPsduBegin",
                                  MakeBoundCallback(&CountFrame, &counts));
    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
    Simulator::Destroy();
    std::cout << R"({"sent": )" << counts.sent << R"(, "delivered": )" << counts.arrived.size()
              << R"(, "frames_tx": )" << counts.frames << "}\n";
}
