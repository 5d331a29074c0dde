// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_DESCRIBE_H
#define MANET_SCENARIO_DESCRIBE_H

#include "json.h"

namespace ns3::multipath::scenario
{

/// The versions, protocols, flags and protocol attributes, for programs that drive this one.
Json Describe();

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_DESCRIBE_H
