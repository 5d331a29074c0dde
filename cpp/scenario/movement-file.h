// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_MOVEMENT_FILE_H
#define MANET_SCENARIO_MOVEMENT_FILE_H

#include "leg.h"

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::multipath::scenario
{

/**
 * Reads an ns-2 movement file, as setdest, BonnMotion and SUMO write it, into an itinerary for each
 * node. Without a node count the file's highest node number sets it. Throws an InputError with file
 * and line where ns-3's own reader would skip in silence.
 */
std::vector<Itinerary> ReadMovementFile(const std::string& path, std::optional<uint32_t> nodes);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_MOVEMENT_FILE_H
