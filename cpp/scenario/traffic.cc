// SPDX-License-Identifier: GPL-2.0-only

#include "traffic.h"

#include "ns3/inet-socket-address.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::multipath::scenario
{

namespace
{

constexpr uint16_t DISCARD_PORT = 9;

} // namespace

Traffic::Traffic(const Settings& settings,
                 const Network& network,
                 Ledger& ledger,
                 DeliveryListener listener)
    : m_settings(settings),
      m_network(network),
      m_ledger(ledger),
      m_listener(std::move(listener))
{
    const auto& flows = settings.traffic.flows;
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        Open(flows[flow].source);
        Open(flows[flow].destination);
        ScheduleSend(flow, 0);
    }
}

void
Traffic::Open(uint32_t node)
{
    Ptr<Socket>& socket = m_sockets[node];
    if (!socket)
    {
        socket = Socket::CreateSocket(m_network.GetNode(node), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), DISCARD_PORT));
        socket->SetRecvCallback(MakeCallback(&Traffic::Receive, this));
    }
}

void
Traffic::ScheduleSend(size_t flow, uint64_t index)
{
    const Flow& ends = m_settings.traffic.flows[flow];
    const double timeS = ends.startS + static_cast<double>(index) / m_settings.traffic.rate;
    if (Seconds(timeS) < Seconds(m_settings.durationS))
    {
        Simulator::ScheduleWithContext(ends.source,
                                       Seconds(timeS) - Simulator::Now(),
                                       &Traffic::Send,
                                       this,
                                       flow,
                                       index);
    }
}

void
Traffic::Send(size_t flow, uint64_t index)
{
    const Flow& ends = m_settings.traffic.flows[flow];
    const auto packet = Create<Packet>(m_settings.traffic.packetSize);
    const uint64_t id = packet->GetUid();
    m_ledger.NoteSent(id, flow);
    const InetSocketAddress sink(Network::GetAddress(ends.destination), DISCARD_PORT);
    const Ptr<Socket>& socket = m_sockets.at(ends.source);
    // A dead source's packets still count, or killing sources early would raise delivery.
    if (!m_network.IsAlive(ends.source))
    {
        m_ledger.NoteLost(id, ends.source, "node_dead");
    }
    else if (socket->SendTo(packet, 0, sink) < 0 &&
             socket->GetErrno() == Socket::ERROR_NOROUTETOHOST)
    {
        m_ledger.NoteLostUnlessExplained(id, ends.source, "no_route");
    }
    ScheduleSend(flow, index + 1);
}

void
Traffic::Receive(Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        if (const auto delivery = m_ledger.NoteDelivered(packet->GetUid()))
        {
            m_listener(*delivery);
        }
    }
}

} // namespace ns3::multipath::scenario
