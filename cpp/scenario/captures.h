// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_CAPTURES_H
#define MANET_SCENARIO_CAPTURES_H

#include "network.h"

#include <memory>

namespace ns3::multipath::scenario
{

/// Throws InputError unless the pcap and NetAnim files can be written. It changes no file.
void CheckCaptures(const Settings& settings);

/// Starts the pcap and NetAnim files. The NetAnim file ends when the result is released.
std::shared_ptr<void> StartCaptures(const Settings& settings, const Network& network);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_CAPTURES_H
