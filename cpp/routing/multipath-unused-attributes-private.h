// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_UNUSED_ATTRIBUTES_PRIVATE_H
#define MULTIPATH_UNUSED_ATTRIBUTES_PRIVATE_H

namespace ns3::multipath
{

class RoutingProtocol;

/** Whether the next function speaks. A program that names such attributes itself clears it. */
inline bool g_warnsOfUnusedAttributes = true;

/** Names each changed default of one of our protocols, or of ns-3's AODV, that no node runs. */
void WarnOfUnusedAttributes(const RoutingProtocol& starting);

} // namespace ns3::multipath

#endif // MULTIPATH_UNUSED_ATTRIBUTES_PRIVATE_H
