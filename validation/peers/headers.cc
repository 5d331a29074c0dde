// SPDX-License-Identifier: GPL-2.0-only

#include "check.h"

#include "ns3/aodv-packet.h"
#include "ns3/boolean.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <map>

namespace ns3::multipath::peers
{
namespace
{

using Bytes = std::vector<uint8_t>;

Bytes
BytesOf(const Ptr<const Packet>& packet)
{
    Bytes bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

Ptr<Packet>
Write(aodv::MessageType type, const Header& header)
{
    auto packet = Create<Packet>();
    packet->AddHeader(header);
    packet->AddHeader(aodv::TypeHeader(type));
    return packet;
}

/// Reads a header with ns-3's class. True if writing it again gives the message's first bytes.
bool
Read(const Ptr<const Packet>& message, aodv::MessageType expected, Header& header)
{
    const auto rest = message->Copy();
    aodv::TypeHeader type;
    rest->RemoveHeader(type);
    if (!type.IsValid() || type.Get() != expected)
    {
        return false;
    }
    rest->RemoveHeader(header);
    const auto again = Write(expected, header);
    again->AddAtEnd(rest);
    return BytesOf(again) == BytesOf(message);
}

/// In a chain of four, 0 sends to 3, which then leaves. So every field that matters is known.
struct ChainListener
{
    void NoteTx(Ptr<const Packet> message, Ipv4Address /* peer */, const std::string& kind)
    {
        bool correct = false;
        if (kind == "rreq")
        {
            aodv::RreqHeader request;
            correct = Read(message, aodv::AODVTYPE_RREQ, request) &&
                      request.GetOrigin() == AddressOf(0) && request.GetDst() == AddressOf(3) &&
                      request.GetHopCount() == node;
        }
        else if (kind == "rrep" || kind == "hello")
        {
            const uint32_t destination = kind == "hello" ? node : 3;
            aodv::RrepHeader reply;
            correct = Read(message, aodv::AODVTYPE_RREP, reply) &&
                      reply.GetOrigin() == AddressOf(kind == "hello" ? node : 0) &&
                      reply.GetDst() == AddressOf(destination) &&
                      reply.GetHopCount() == destination - node;
        }
        else if (kind == "rerr")
        {
            aodv::RerrHeader error;
            std::pair<Ipv4Address, uint32_t> lost;
            correct = Read(message, aodv::AODVTYPE_RERR, error) && error.GetDestCount() == 1 &&
                      error.RemoveUnDestination(lost) && lost.first == AddressOf(3);
        }
        else
        {
            return;
        }
        check->Expect(correct, protocol + ": " + kind + " from node " + std::to_string(node));
        ++(*counts)[kind];
    }

    uint32_t node;
    std::string protocol;
    Check* check;
    std::map<std::string, int>* counts;
};

void
SendData(Ptr<Socket> socket)
{
    socket->SendTo(Create<Packet>(512), 0, InetSocketAddress(AddressOf(3), 9));
    Simulator::Schedule(Seconds(0.25), &SendData, socket);
}

void
ListenToChain(const std::string& protocol, Check& check)
{
    ManetMultipathHelper ours(protocol);
    if (protocol == "longlife")
    {
        ours.Set("Hellos", BooleanValue(true));
    }
    const auto nodes = BuildNetwork({{0, 0, 0}, {200, 0, 0}, {400, 0, 0}, {600, 0, 0}},
                                    {&ours, &ours, &ours, &ours});
    std::map<std::string, int> counts;
    std::vector<ChainListener> listeners(nodes.GetN());
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        listeners[i] = {i, protocol, &check, &counts};
        nodes.Get(i)->GetObject<RoutingProtocol>()->TraceConnectWithoutContext(
            "ControlTx",
            MakeCallback(&ChainListener::NoteTx, &listeners[i]));
    }
    const auto sink = Socket::CreateSocket(nodes.Get(3), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    Simulator::Schedule(Seconds(1),
                        &SendData,
                        Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId()));
    Simulator::Schedule(Seconds(6),
                        &MobilityModel::SetPosition,
                        nodes.Get(3)->GetObject<MobilityModel>(),
                        Vector(5000, 0, 0));
    Simulator::Stop(Seconds(8));
    Simulator::Run();
    Simulator::Destroy();
    if (counts.size() != 4)
    {
        check.Expect(false, protocol + " did not send all of RREQ, RREP, RERR and HELLO");
    }
}

/// A node without a routing protocol, which sends what ns-3's classes write and keeps what it gets.
class Puppet
{
  public:
    explicit Puppet(const Ptr<Node>& node)
        : m_socket(Socket::CreateSocket(node, UdpSocketFactory::GetTypeId()))
    {
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), RoutingProtocol::PORT));
        m_socket->SetIpTtl(10);
    }

    /// Sends to node 1, and gives it time to act.
    void Send(const Ptr<Packet>& message)
    {
        m_socket->SendTo(message, 0, InetSocketAddress(AddressOf(1), RoutingProtocol::PORT));
        Simulator::Stop(Seconds(0.2));
        Simulator::Run();
    }

    bool GotExactly(const Ptr<const Packet>& expected)
    {
        const auto first = m_socket->Recv();
        return first && !m_socket->Recv() && BytesOf(first) == BytesOf(expected);
    }

    void Forget()
    {
        while (m_socket->Recv())
        {
        }
    }

  private:
    Ptr<Socket> m_socket;
};

/**
 * Our node 1 stands between two puppets. What it passes on must be, byte for byte, what ns-3's
 * classes write for the fields that RFC 3561 prescribes.
 */
void
RelayForPuppets(uint8_t flags, uint32_t seq, Check& check)
{
    const Ipv4StaticRoutingHelper none;
    const ManetMultipathHelper ours("aodv");
    const auto nodes = BuildNetwork({{0, 0, 0}, {200, 0, 0}, {400, 0, 0}}, {&none, &ours, &none});
    Puppet left(nodes.Get(0));
    Puppet right(nodes.Get(2));
    const Ipv4Address origin = AddressOf(70);
    const Ipv4Address target = AddressOf(80);
    const std::string name = " with flags " + std::to_string(flags) + ", " + std::to_string(seq);
    const auto hopsToTarget = [&] {
        const auto paths = nodes.Get(1)->GetObject<RoutingProtocol>()->GetPaths();
        const auto path = std::find_if(paths.begin(), paths.end(), [&](const PathInfo& candidate) {
            return candidate.destination == target && candidate.nextHop == AddressOf(2);
        });
        return path == paths.end() ? 0 : path->hops;
    };

    aodv::RreqHeader request(0, 0, 3, 0x01020304, target, 0, origin, seq ^ 0x00FF00FFU);
    request.SetGratuitousRrep((flags & 1U) != 0);
    request.SetDestinationOnly((flags & 2U) != 0);
    request.SetUnknownSeqno((flags & 4U) != 0);
    request.SetDstSeqno(request.GetUnknownSeqno() ? 0 : seq);
    left.Send(Write(aodv::AODVTYPE_RREQ, request));
    request.SetHopCount(4);
    check.Expect(right.GotExactly(Write(aodv::AODVTYPE_RREQ, request)), "RREQ" + name);
    left.Forget();

    aodv::RrepHeader reply(0, 5, target, seq, origin, MilliSeconds(70001));
    reply.SetAckRequired(true);
    right.Send(Write(aodv::AODVTYPE_RREP, reply));
    reply.SetAckRequired(false);
    reply.SetHopCount(6);
    check.Expect(right.GotExactly(Write(aodv::AODVTYPE_RREP_ACK, aodv::RrepAckHeader())),
                 "RREP-ACK" + name);
    check.Expect(left.GotExactly(Write(aodv::AODVTYPE_RREP, reply)) && hopsToTarget() == 6,
                 "RREP" + name);

    aodv::RerrHeader error;
    error.AddUnDestination(target, seq + 2);
    const auto passedOn = Write(aodv::AODVTYPE_RERR, error);
    error.AddUnDestination(AddressOf(75), 9);
    right.Send(Write(aodv::AODVTYPE_RERR, error));
    check.Expect(left.GotExactly(passedOn) && hopsToTarget() == 0, "RERR" + name);
    Simulator::Destroy();
}

} // namespace

bool
CheckTheyReadOurMessages()
{
    Check check("ns-3 AODV: its header classes read all our protocols", "messages");
    for (const auto& protocol : ManetMultipathHelper::GetProtocolNames())
    {
        ListenToChain(protocol, check);
    }
    return check.Print();
}

bool
CheckWeReadTheirMessages()
{
    Check check("ns-3 AODV: we relay what its header classes write", "messages");
    for (uint8_t flags = 0; flags < 8; ++flags)
    {
        for (const uint32_t seq : {1U, 0x0A0B0C0DU, 0x7FFFFFFFU, 0xFFFFFFFFU})
        {
            RelayForPuppets(flags, seq, check);
        }
    }
    return check.Print();
}

} // namespace ns3::multipath::peers
