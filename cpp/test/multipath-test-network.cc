// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-network.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/seq-ts-header.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cstdlib>
#include <set>

namespace ns3::multipath
{
namespace
{

void
SendOne(Ptr<Socket> socket, InetSocketAddress to, uint32_t number, uint32_t bytes)
{
    SeqTsHeader header;
    header.SetSeq(number);
    auto packet = Create<Packet>(bytes);
    packet->AddHeader(header);
    socket->SendTo(packet, 0, to);
}

} // namespace

TestFlow::TestFlow(Ptr<Node> sink, uint16_t port)
    : m_port(port)
{
    auto socket = Socket::CreateSocket(sink, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    socket->SetRecvCallback(MakeCallback(&TestFlow::Receive, this));
}

Ptr<Socket>
TestFlow::Send(Ptr<Node> source,
               Ipv4Address destination,
               uint32_t count,
               Time start,
               Time gap,
               uint32_t bytes)
{
    auto socket = Socket::CreateSocket(source, UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    const InetSocketAddress to(destination, m_port);
    for (uint32_t i = 0; i < count; ++i)
    {
        const Time delay = start + gap * i - Simulator::Now();
        Simulator::ScheduleWithContext(source->GetId(),
                                       delay,
                                       &SendOne,
                                       socket,
                                       to,
                                       m_scheduled++,
                                       bytes);
    }
    return socket;
}

void
TestFlow::Receive(Ptr<Socket> socket)
{
    Address from;
    while (auto packet = socket->RecvFrom(from))
    {
        SeqTsHeader header;
        packet->RemoveHeader(header);
        m_arrivals.push_back({header.GetSeq(),
                              InetSocketAddress::ConvertFrom(from).GetIpv4(),
                              header.GetTs(),
                              Simulator::Now()});
    }
}

const std::vector<TestFlow::Arrival>&
TestFlow::GetArrivals() const
{
    return m_arrivals;
}

uint32_t
TestFlow::CountArrived(uint32_t first, uint32_t end) const
{
    std::set<uint32_t> numbers;
    for (const Arrival& arrival : m_arrivals)
    {
        if (arrival.number >= first && arrival.number < end)
        {
            numbers.insert(arrival.number);
        }
    }
    return numbers.size();
}

std::vector<Vector>
TestNetwork::Line(uint32_t nodes)
{
    std::vector<Vector> places(nodes);
    for (uint32_t i = 0; i < nodes; ++i)
    {
        places[i].x = 200.0 * i;
    }
    return places;
}

std::vector<Vector>
TestNetwork::Diamond()
{
    return {{0, 0, 0}, {180, 100, 0}, {180, -100, 0}, {360, 0, 0}};
}

TestNetwork::TestNetwork(uint32_t nodes)
{
    m_nodes.Create(nodes);
}

TestNetwork::TestNetwork(const Ipv4RoutingHelper& routing,
                         const std::vector<Vector>& places,
                         TestRadio radio)
    : TestNetwork(places.size())
{
    Place(places);
    const NetDeviceContainer devices = AddRadios(m_nodes, radio);
    InstallStack(routing);
    AddSubnet(devices);
}

TestNetwork::~TestNetwork()
{
    Simulator::Destroy();
}

void
TestNetwork::Place(const std::vector<Vector>& places)
{
    for (uint32_t i = 0; i < places.size(); ++i)
    {
        auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(places[i]);
        GetNode(i)->AggregateObject(mobility);
    }
}

void
TestNetwork::InstallStack(const Ipv4RoutingHelper& routing)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(m_nodes);
    // Fixed streams make a case's outcome independent of the cases that ran before it.
    m_nextStream += stack.AssignStreams(m_nodes, m_nextStream);
    m_nextStream += ManetMultipathHelper("aodv").AssignStreams(m_nodes, m_nextStream);
}

NetDeviceContainer
TestNetwork::AddRadios(const NodeContainer& nodes, TestRadio radio)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(radio == TestRadio::DEFAULT));
    WifiHelper wifi;
    if (radio == TestRadio::DSSS)
    {
        wifi.SetStandard(WIFI_STANDARD_80211b);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue("DsssRate2Mbps"),
                                     "ControlMode",
                                     StringValue("DsssRate1Mbps"));
    }
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    m_nextStream += wifi.AssignStreams(devices, m_nextStream);
    return devices;
}

void
TestNetwork::AddSubnet(const NetDeviceContainer& devices)
{
    const Ipv4Address subnet(Ipv4Address("10.0.0.0").Get() + 256 * m_subnets++);
    Ipv4AddressHelper(subnet, "255.255.255.0").Assign(devices);
}

TestFlow&
TestNetwork::AddFlow(uint32_t source,
                     uint32_t sink,
                     uint32_t count,
                     Time start,
                     Time gap,
                     uint32_t bytes)
{
    m_flows.push_back(std::make_unique<TestFlow>(GetNode(sink), 9000 + m_flows.size()));
    m_flows.back()->Send(GetNode(source), GetAddress(sink), count, start, gap, bytes);
    return *m_flows.back();
}

void
TestNetwork::MoveAway(uint32_t node)
{
    GetNode(node)->GetObject<MobilityModel>()->SetPosition({0, 10000.0 * (node + 1), 0});
}

void
TestNetwork::RunUntil(Time end)
{
    Simulator::Stop(end - Simulator::Now());
    Simulator::Run();
}

const NodeContainer&
TestNetwork::GetNodes() const
{
    return m_nodes;
}

Ptr<Node>
TestNetwork::GetNode(uint32_t node) const
{
    return m_nodes.Get(node);
}

Ipv4Address
TestNetwork::GetAddress(uint32_t node, uint32_t interface) const
{
    return GetNode(node)->GetObject<Ipv4>()->GetAddress(interface, 0).GetLocal();
}

Ptr<RoutingProtocol>
TestNetwork::GetRouting(uint32_t node) const
{
    return GetNode(node)->GetObject<RoutingProtocol>();
}

std::vector<std::string>
PickProtocols()
{
    auto names = ManetMultipathHelper::GetProtocolNames();
    const char* sample = std::getenv("MANET_TEST_SAMPLE");
    if (sample == nullptr || *sample == '\0')
    {
        return names;
    }
    static std::size_t next = 0;
    std::vector<std::string> picked(std::clamp<std::size_t>(std::stoul(sample), 1, names.size()));
    for (auto& name : picked)
    {
        name = names[next++ % names.size()];
    }
    return picked;
}

ProtocolTestCase::ProtocolTestCase(const std::string& protocol, const std::string& behaviour)
    : TestCase(protocol + " " + behaviour),
      m_protocol(protocol)
{
}

ManetMultipathHelper
ProtocolTestCase::MakePatientRouting() const
{
    ManetMultipathHelper routing(m_protocol);
    if (m_protocol == "longlife")
    {
        routing.Set("Patience", TimeValue(Seconds(30)));
    }
    return routing;
}

} // namespace ns3::multipath
