// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_SETTINGS_H
#define MANET_SCENARIO_SETTINGS_H

#include "leg.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

class Arguments;

struct Flow
{
    uint32_t source;
    uint32_t destination;
    double startS;
};

struct MovementSettings
{
    double widthM;
    double heightM;
    double minSpeed;
    double maxSpeed;
    double pauseS;
    std::vector<Itinerary> itineraries; ///< Empty for random waypoint.
};

struct TrafficSettings
{
    std::vector<Flow> flows;
    double rate;
    uint32_t packetSize;
};

struct EnergySettings
{
    std::string model;
    std::vector<double> initialJ;
    std::optional<double> capacityJ;
    double voltage;
    double txW;
    double rxW;
    double idleW;
};

/// One run, with its flags checked against each other and its flows and batteries drawn.
struct Settings
{
    std::string protocol;
    uint32_t nodes;
    double durationS;
    MovementSettings movement;
    double rangeM;
    std::string channel;
    uint32_t queueLength;
    TrafficSettings traffic;
    EnergySettings energy;
    double sampleIntervalS;
    bool map;
    std::string pcapPrefix;
    std::string netanimFile;
};

/// Throws InputError.
Settings ReadSettings(const Arguments& arguments);

TrafficSettings ReadTrafficSettings(const Arguments& arguments, uint32_t nodes, double durationS);
EnergySettings ReadEnergySettings(const Arguments& arguments,
                                  uint32_t nodes,
                                  const std::vector<Flow>& flows);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_SETTINGS_H
