// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_PROTOCOLS_H
#define MANET_SCENARIO_PROTOCOLS_H

#include "ns3/node-container.h"

#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

/// The module's protocols, then ns-3's own.
std::vector<std::string> GetProtocolNames();

/// Whether it is not the module's: it is one of ns-3's own, or was named by its TypeId.
bool IsStockProtocol(const std::string& protocol);

/// Throws InputError unless a routing protocol can be made from this TypeId.
void CheckOutsideProtocol(const std::string& typeName);

TypeId GetProtocolTypeId(const std::string& protocol);

/// Installs IPv4 with this protocol. One that reckons with the radio's range is told it.
void InstallStack(const NodeContainer& nodes, const std::string& protocol, double rangeM);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_PROTOCOLS_H
