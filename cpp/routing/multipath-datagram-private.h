// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_DATAGRAM_PRIVATE_H
#define MULTIPATH_DATAGRAM_PRIVATE_H

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/packet.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <optional>
#include <vector>

namespace ns3::multipath
{

inline std::vector<uint8_t>
CopyBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return bytes;
}

/** An IPv4 packet, with its header held apart as ns-3's routing has it. */
struct Datagram
{
    // ns-3's own names for these two numbers differ between releases.
    static constexpr uint16_t ETHER_TYPE = 0x0800;
    static constexpr uint8_t UDP_PROTOCOL = 17;
    static constexpr uint32_t UDP_HEADER_SIZE = 8;

    Ptr<const Packet> payload;
    Ipv4Header header;

    static Datagram Parse(Ptr<const Packet> withHeader)
    {
        auto payload = withHeader->Copy();
        Ipv4Header header;
        payload->RemoveHeader(header);
        return {payload, header};
    }

    /** @return the datagram in a frame's body, which starts with LLC, if it holds one */
    static std::optional<Datagram> FindIn(const Packet& msdu)
    {
        auto payload = msdu.Copy();
        LlcSnapHeader llc;
        payload->RemoveHeader(llc);
        if (llc.GetType() != ETHER_TYPE)
        {
            return std::nullopt;
        }
        Ipv4Header header;
        payload->RemoveHeader(header);
        return Datagram{payload, header};
    }

    bool IsControl() const
    {
        UdpHeader udp;
        return header.GetProtocol() == UDP_PROTOCOL && header.GetFragmentOffset() == 0 &&
               payload->GetSize() >= UDP_HEADER_SIZE && payload->PeekHeader(udp) > 0 &&
               udp.GetDestinationPort() == RoutingProtocol::PORT;
    }

    /** @return the control message in it, or nothing if it is data */
    std::vector<uint8_t> GetControlBytes() const
    {
        if (!IsControl())
        {
            return {};
        }
        auto bytes = CopyBytes(*payload);
        bytes.erase(bytes.begin(), bytes.begin() + UDP_HEADER_SIZE);
        return bytes;
    }
};

} // namespace ns3::multipath

#endif // MULTIPATH_DATAGRAM_PRIVATE_H
