// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_CAPTURES_H
#define MANET_SCENARIO_CAPTURES_H

#include "../network/network.h"

#include <memory>

namespace ns3::multipath::scenario
{

/// Starts the pcap and NetAnim files. The NetAnim file ends when the result is released.
std::shared_ptr<void> StartCaptures(const rs::Run& run, const Network& network);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_CAPTURES_H
