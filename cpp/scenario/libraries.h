// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_LIBRARIES_H
#define MANET_SCENARIO_LIBRARIES_H

#include "glue.h"

#include "ns3/node-container.h"

namespace ns3::multipath::scenario
{

/// Loads the libraries of --load, which then register their types. Throws InputError.
void LoadLibraries(const rs::Arguments& arguments);

/// For a protocol that was named by its TypeId, calls each library's ManetInstall, unless the
/// library is that of another protocol.
void CallInstallers(const NodeContainer& nodes, const rs::Options& options);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_LIBRARIES_H
