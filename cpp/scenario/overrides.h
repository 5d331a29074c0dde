// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_OVERRIDES_H
#define MANET_SCENARIO_OVERRIDES_H

#include <optional>
#include <string>

namespace ns3::multipath::scenario
{

/**
 * Sets an ns-3 attribute's default ("ns3::ArpCache::MaxRetries") or a global value ("RngRun").
 * Throws InputError for an unknown name or a bad value.
 */
void SetOverride(const std::string& name, const std::string& value);

/// true, false, 1 or 0, in any case.
std::optional<bool> ParseSwitch(const std::string& text);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_OVERRIDES_H
