// SPDX-License-Identifier: GPL-2.0-only

#include "stock-messages.h"

#include <algorithm>
#include <array>

namespace ns3::multipath::scenario
{

std::optional<std::string>
FindStockMessageKind(const Packet& packet)
{
    constexpr size_t PROTOCOL = 9;
    constexpr size_t FRAGMENT_OFFSET = 6;
    constexpr size_t PORT = 22;
    constexpr size_t MESSAGE = 28;
    constexpr uint8_t UDP = 17;

    std::array<uint8_t, MESSAGE + 16> bytes{};
    packet.CopyData(bytes.data(), bytes.size());
    const auto read16 = [&bytes](size_t at) { return bytes.at(at) * 256U + bytes.at(at + 1); };
    if (bytes[PROTOCOL] != UDP)
    {
        return std::nullopt;
    }
    // Data packets are never large enough to be split.
    if ((read16(FRAGMENT_OFFSET) & 0x1FFFU) != 0)
    {
        return "";
    }
    switch (read16(PORT))
    {
    case 269:
        return "dsdv";
    case 698:
        return "olsr";
    case 654:
        break;
    default:
        return std::nullopt;
    }
    const uint8_t* message = &bytes[MESSAGE];
    // A HELLO is a RREP whose destination is its originator.
    if (message[0] == 2 && std::equal(message + 4, message + 8, message + 12))
    {
        return "hello";
    }
    return std::array{"rreq", "rrep", "rerr", "rrep_ack"}.at(message[0] - 1);
}

} // namespace ns3::multipath::scenario
