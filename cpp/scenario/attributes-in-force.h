// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ATTRIBUTES_IN_FORCE_H
#define MANET_SCENARIO_ATTRIBUTES_IN_FORCE_H

#include "glue.h"

#include "ns3/node.h"

#include <set>

namespace ns3::multipath::scenario
{

/// Whether ns-3 would spell the value as a place in memory, which differs from run to run.
bool IsAddress(const AttributeValue& value);

/**
 * Adds to the run's settings the attributes of the node's protocol, the variant of TCP, and the
 * attributes and global values that were given and have an effect.
 */
void ListAttributes(rs::Run& run, const Node& node, const std::set<std::string>& effective);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ATTRIBUTES_IN_FORCE_H
