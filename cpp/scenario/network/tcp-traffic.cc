// SPDX-License-Identifier: GPL-2.0-only

#include "tcp-traffic.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/packet.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/tcp-socket.h"
#include "ns3/uinteger.h"

#include <memory>

namespace ns3::multipath::scenario
{

namespace
{

/// A flow's sink has this port plus the flow's number, which stays below the senders' ports.
constexpr uint16_t FIRST_TCP_PORT = 10000;

/// The ledger needs a uid for each segment, but ns-3 gives all parts of one write the same, and a
/// retransmission too.
Ptr<Packet>
CopyWithNewUid(const Ptr<const Packet>& segment)
{
    const auto copy = Create<Packet>();
    copy->AddAtEnd(segment);
    for (auto tags = segment->GetPacketTagIterator(); tags.HasNext();)
    {
        const auto item = tags.Next();
        const std::unique_ptr<ObjectBase> blank(item.GetTypeId().GetConstructor()());
        auto& tag = dynamic_cast<Tag&>(*blank);
        item.GetTag(tag);
        copy->AddPacketTag(tag);
    }
    return copy;
}

void
Suggest(Socket& socket, const std::string& attribute, const AttributeValue& value)
{
    if (!IsGiven(TcpSocket::GetTypeId(), attribute))
    {
        socket.SetAttribute(attribute, value);
    }
}

/**
 * ns-3 doubles the wait after each SYN without end, though it stops at 60 s for data (RFC 6298,
 * 2.5). It reckons the doublings from ConnCount less the tries left, so lowering ConnCount takes
 * one back and leaves the tries as they are.
 */
void
KeepSynWaitBelowAMinute(const Ptr<Socket>& sender)
{
    TimeValue firstWait;
    sender->GetAttribute("ConnTimeout", firstWait);
    if (firstWait.Get() < MilliSeconds(1))
    {
        throw InputError("ns3::TcpSocket::ConnTimeout",
                         "--ns3::TcpSocket::ConnTimeout must be at least 1ms");
    }
    const auto onSent =
        [socket = PeekPointer(sender),
         wait = firstWait.Get()](const auto&, const TcpHeader& header, const auto&) mutable {
            if ((header.GetFlags() & TcpHeader::SYN) == 0)
            {
                return;
            }
            if (wait <= Seconds(30))
            {
                wait += wait;
                return;
            }
            UintegerValue tries;
            socket->GetAttribute("ConnCount", tries);
            socket->SetAttribute("ConnCount", UintegerValue(tries.Get() - 1));
        };
    Connect<Ptr<const Packet>, const TcpHeader&, Ptr<const TcpSocketBase>>(sender, "Tx", onSent);
}

} // namespace

TcpTraffic::TcpTraffic(rs::Run& run, const Network& network)
    : m_run(run),
      m_network(network)
{
    const auto& flows = network.GetPlan().flows;
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        const rs::Flow& plan = flows[flow];
        if (!plan.is_tcp)
        {
            continue;
        }
        m_transfers[flow] = {Open(plan.source, plan),
                             Open(plan.destination, plan),
                             plan.max_packets};
        // ns-3 gives up after six timeouts, so one long partition would end a flow for good.
        Suggest(*m_transfers[flow].sender, "DataRetries", UintegerValue(UINT32_MAX));
        Suggest(*m_transfers[flow].sender, "ConnCount", UintegerValue(UINT32_MAX));
        KeepSynWaitBelowAMinute(m_transfers[flow].sender);
        // The sink's wait goes on doubling, and must not overflow. It answers each SYN anyway.
        Suggest(*m_transfers[flow].listener, "ConnCount", UintegerValue(24));
        m_transfers[flow].sender->SetSendCallback(
            ToCallback<Ptr<Socket>, uint32_t>([this, flow](const auto&, auto) { Fill(flow); }));
        Listen(flow);
        Simulator::ScheduleWithContext(plan.source,
                                       Seconds(plan.start_s),
                                       &TcpTraffic::Dial,
                                       this,
                                       flow);
    }
}

Ptr<Socket>
TcpTraffic::Open(uint32_t node, const rs::Flow& flow)
{
    WatchSegments(node);
    const auto socket =
        Socket::CreateSocket(m_network.GetNode(node), TcpSocketFactory::GetTypeId());
    socket->SetAttribute("SegmentSize", UintegerValue(flow.payload_bytes));
    if (flow.acks_every_segment)
    {
        socket->SetAttribute("DelAckCount", UintegerValue(1));
    }
    if (flow.delays_acks_as_ns2)
    {
        Suggest(*socket, "DelAckTimeout", TimeValue(MilliSeconds(100)));
    }
    for (const std::string buffer : {"SndBufSize", "RcvBufSize"})
    {
        if (flow.window > 0)
        {
            socket->SetAttribute(buffer, UintegerValue(uint64_t{flow.window} * flow.payload_bytes));
        }
        UintegerValue bytes;
        socket->GetAttribute(buffer, bytes);
        if (bytes.Get() < flow.payload_bytes)
        {
            const std::string name = "ns3::TcpSocket::" + buffer;
            throw InputError(name,
                             "--" + name + " has no room for one segment of " +
                                 std::to_string(flow.payload_bytes) + " bytes");
        }
    }
    return socket;
}

void
TcpTraffic::Listen(size_t flow)
{
    const auto read = ToCallback<Ptr<Socket>>([this, flow](const auto& socket) {
        while (const auto data = socket->Recv())
        {
            m_run.stream_read(GetNowNs(), flow, data->GetSize());
        }
    });
    const auto accept = [read](const auto& socket, const auto&) { socket->SetRecvCallback(read); };
    const Ptr<Socket>& listener = m_transfers.at(flow).listener;
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_TCP_PORT + flow));
    listener->Listen();
    listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                ToCallback<Ptr<Socket>, const Address&>(accept));
}

void
TcpTraffic::Dial(size_t flow)
{
    const rs::Flow& plan = m_network.GetPlan().flows[flow];
    const InetSocketAddress sink(Network::GetAddress(plan.destination), FIRST_TCP_PORT + flow);
    // It fails at once on a node that is off, and under OLSR until there is a route.
    if (Simulator::Now() < Seconds(plan.stop_s) &&
        (!m_network.IsUp(plan.source) || m_transfers.at(flow).sender->Connect(sink) < 0))
    {
        Simulator::Schedule(Seconds(1), &TcpTraffic::Dial, this, flow);
    }
}

void
TcpTraffic::Fill(size_t flow)
{
    const rs::Flow& plan = m_network.GetPlan().flows[flow];
    Transfer& transfer = m_transfers.at(flow);
    const uint64_t room = transfer.sender->GetTxAvailable() / plan.payload_bytes;
    const uint64_t segments = std::min(room, transfer.segmentsLeft);
    if (segments > 0 && Simulator::Now() < Seconds(plan.stop_s))
    {
        transfer.segmentsLeft -= segments;
        transfer.sender->Send(Create<Packet>(static_cast<uint32_t>(segments * plan.payload_bytes)));
    }
}

void
TcpTraffic::WatchSegments(uint32_t node)
{
    if (!m_watchedNodes.insert(node).second)
    {
        return;
    }
    const auto tcp = m_network.GetNode(node)->GetObject<TcpL4Protocol>();
    const auto pass = [this, node, below = tcp->GetDownTarget()](Ptr<Packet> segment,
                                                                 const auto&... rest) {
        TcpHeader header;
        const bool hasData = segment->PeekHeader(header) < segment->GetSize();
        if (hasData)
        {
            segment = CopyWithNewUid(segment);
            m_run.sent(GetNowNs(), segment->GetUid(), header.GetDestinationPort() - FIRST_TCP_PORT);
        }
        if (m_network.IsUp(node))
        {
            below(segment, rest...);
        }
    };
    tcp->SetDownTarget(
        ToCallback<Ptr<Packet>, Ipv4Address, Ipv4Address, uint8_t, Ptr<Ipv4Route>>(pass));
}

} // namespace ns3::multipath::scenario
