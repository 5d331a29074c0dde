// SPDX-License-Identifier: GPL-2.0-only

#include "settings.h"

#include "arguments.h"
#include "errors.h"
#include "movement-file.h"
#include "text.h"

#include <iostream>

namespace ns3::multipath::scenario
{

namespace
{

constexpr double DEFAULT_SAMPLES = 30;
constexpr double MAX_SAMPLES = 100000;
constexpr double MAX_NODE_SAMPLES = 2e7;

MovementSettings
ReadMovementSettings(const Arguments& arguments)
{
    MovementSettings movement{arguments.GetNumber("width"),
                              arguments.GetNumber("height"),
                              arguments.GetNumber("minSpeed"),
                              arguments.GetNumber("maxSpeed"),
                              arguments.GetNumber("pause"),
                              {}};
    if (arguments.IsChanged("mobilityTrace"))
    {
        std::optional<uint32_t> nodes;
        if (arguments.IsGiven("nodes"))
        {
            nodes = static_cast<uint32_t>(arguments.GetNumber("nodes"));
        }
        movement.itineraries = ReadMovementFile(arguments.GetText("mobilityTrace"), nodes);
    }
    else if (movement.minSpeed > movement.maxSpeed &&
             (movement.maxSpeed > 0 || arguments.IsChanged("minSpeed")))
    {
        throw InputError(arguments.Cite("minSpeed") + " is above " + arguments.Cite("maxSpeed"));
    }
    return movement;
}

double
ReadSampleInterval(const Arguments& arguments, uint32_t nodes, double durationS)
{
    const double intervalS =
        arguments.FindNumber("sampleInterval").value_or(durationS / DEFAULT_SAMPLES);
    const double limit = std::min(MAX_SAMPLES, MAX_NODE_SAMPLES / nodes);
    if (durationS / intervalS > limit)
    {
        throw InputError(arguments.Cite("sampleInterval") + ": more than the limit of " +
                         std::to_string(static_cast<uint32_t>(limit)) + " samples in " +
                         arguments.Cite("duration"));
    }
    return intervalS;
}

/// A sweep over a flag that has no effect would draw a flat line that looks like a result.
void
WarnOfUnusedFlags(const Arguments& arguments)
{
    const std::vector<std::pair<std::string, std::vector<std::string>>> replacements{
        {"mobilityTrace", {"minSpeed", "maxSpeed", "pause"}},
        {"flowList", {"flows"}},
        {"batteries", {"batteryMin", "batteryMax"}},
        {"batteryMah", {"batteryMin", "batteryMax"}}};
    for (const auto& [winner, losers] : replacements)
    {
        for (const auto& loser : losers)
        {
            if (arguments.IsChanged(winner) && arguments.IsChanged(loser))
            {
                std::cerr << "manet-scenario: warning: " << arguments.Cite(loser)
                          << " has no effect with --" << winner << '\n';
            }
        }
    }
}

} // namespace

Settings
ReadSettings(const Arguments& arguments)
{
    Settings settings{};
    settings.protocol = arguments.GetText("protocol");
    settings.durationS = arguments.GetNumber("duration");
    settings.movement = ReadMovementSettings(arguments);
    settings.nodes = settings.movement.itineraries.empty()
                         ? static_cast<uint32_t>(arguments.GetNumber("nodes"))
                         : static_cast<uint32_t>(settings.movement.itineraries.size());
    settings.rangeM = arguments.GetNumber("range");
    settings.channel = arguments.GetText("channel");
    settings.queueLength = static_cast<uint32_t>(arguments.GetNumber("queueLength"));
    settings.traffic = ReadTrafficSettings(arguments, settings.nodes, settings.durationS);
    settings.energy = ReadEnergySettings(arguments, settings.nodes, settings.traffic.flows);
    settings.sampleIntervalS = ReadSampleInterval(arguments, settings.nodes, settings.durationS);
    settings.map = arguments.GetSwitch("map");
    settings.pcapPrefix = arguments.GetText("pcap");
    settings.netanimFile = arguments.GetText("netanim");
    WarnOfUnusedFlags(arguments);
    return settings;
}

} // namespace ns3::multipath::scenario
