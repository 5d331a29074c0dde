// SPDX-License-Identifier: GPL-2.0-only

#include "traffic.h"

#include "streams.h"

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

Traffic::Traffic(rs::Run& run, const Network& network)
    : m_run(run),
      m_network(network)
{
    const auto& flows = network.GetPlan().flows;
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        if (flows[flow].is_tcp)
        {
            continue;
        }
        Open(flows[flow].source);
        Open(flows[flow].destination);
        if (flows[flow].is_uneven)
        {
            m_gaps[flow] = OpenStream(FIRST_FLOW_GAP_STREAM + flow);
        }
        ScheduleSend(flow, 0, 0);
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
Traffic::ScheduleSend(size_t flow, uint64_t index, double intervals)
{
    const rs::Flow& ends = m_network.GetPlan().flows[flow];
    const double timeS = ends.start_s + intervals / ends.rate;
    if (index == ends.max_packets)
    {
        m_run.flow_ended(flow, timeS);
    }
    else if (Seconds(std::min(timeS, NEVER_S)) < Seconds(ends.stop_s))
    {
        Simulator::ScheduleWithContext(ends.source,
                                       Seconds(timeS) - Simulator::Now(),
                                       &Traffic::Send,
                                       this,
                                       flow,
                                       index,
                                       intervals);
    }
}

void
Traffic::Send(size_t flow, uint64_t index, double intervals)
{
    const rs::Flow& ends = m_network.GetPlan().flows[flow];
    const auto packet = Create<Packet>(ends.payload_bytes);
    m_run.sent(GetNowNs(), packet->GetUid(), flow);
    const InetSocketAddress sink(Network::GetAddress(ends.destination), DISCARD_PORT);
    const Ptr<Socket>& socket = m_sockets.at(ends.source);
    if (m_network.IsUp(ends.source) && socket->SendTo(packet, 0, sink) < 0 &&
        socket->GetErrno() == Socket::ERROR_NOROUTETOHOST)
    {
        m_run.lost_unless_explained(GetNowNs(), packet->GetUid(), ends.source, rs::Cause::NoRoute);
    }
    ScheduleSend(flow,
                 index + 1,
                 intervals + (ends.is_uneven ? m_gaps.at(flow)->GetValue(0.5, 1.5) : 1));
}

void
Traffic::Receive(Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        m_run.delivered(GetNowNs(), packet->GetUid());
    }
}

} // namespace ns3::multipath::scenario
