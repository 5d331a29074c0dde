// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_STOCK_MESSAGES_H
#define MANET_SCENARIO_STOCK_MESSAGES_H

#include "ns3/packet.h"

#include <optional>
#include <string>

namespace ns3::multipath::scenario
{

/// The kind of control message of ns-3's AODV, OLSR or DSDV in a packet with its IP header.
/// It is empty for a later fragment of one.
std::optional<std::string> FindStockMessageKind(const Packet& packet);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_STOCK_MESSAGES_H
