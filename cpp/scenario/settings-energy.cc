// SPDX-License-Identifier: GPL-2.0-only

#include "arguments.h"
#include "errors.h"
#include "settings.h"
#include "streams.h"
#include "text.h"

#include "ns3/random-variable-stream.h"

#include <algorithm>

namespace ns3::multipath::scenario
{

namespace
{

constexpr double COULOMBS_PER_MAH = 3.6;

void
RefuseBoth(const Arguments& arguments, const std::string& one, const std::string& other)
{
    if (arguments.IsChanged(one) && arguments.IsChanged(other))
    {
        throw InputError(arguments.Cite(one) + " and " + arguments.Cite(other) +
                         " set the same thing; give one of them");
    }
}

double
ReadDraw(const Arguments& arguments, const std::string& state)
{
    RefuseBoth(arguments, state + "Power", state + "Current");
    const auto milliamperes = arguments.FindNumber(state + "Current");
    return milliamperes ? *milliamperes * arguments.GetNumber("voltage") / 1000
                        : arguments.GetNumber(state + "Power");
}

std::vector<double>
ReadBatteries(const std::string& list, uint32_t nodes)
{
    std::vector<double> joules;
    for (const auto& item : Split(list, ','))
    {
        const auto value = ParseNumber(item);
        if (!value || *value < 0 || *value > MAX_JOULES)
        {
            throw InputError("--batteries: '" + Excerpt(item) + "' is not a number from 0 to " +
                             FormatNumber(MAX_JOULES) + " J");
        }
        joules.push_back(*value);
    }
    if (joules.size() != 1 && joules.size() != nodes)
    {
        throw InputError("--batteries: " + std::to_string(joules.size()) + " values for " +
                         std::to_string(nodes) + " nodes; give one for each, or one for all");
    }
    joules.resize(nodes, joules.front());
    return joules;
}

std::vector<double>
DrawBatteries(const Arguments& arguments, uint32_t nodes)
{
    const double min = arguments.GetNumber("batteryMin");
    const double max = arguments.GetNumber("batteryMax");
    if (min > max)
    {
        throw InputError(arguments.Cite("batteryMin") + " is above " +
                         arguments.Cite("batteryMax"));
    }
    // Judged by the bound and not by the draws, so that all runs of a campaign agree.
    if (arguments.FindNumber("capacity").value_or(max) < max)
    {
        throw InputError(arguments.Cite("capacity") + " is below " + arguments.Cite("batteryMax"));
    }
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(BATTERY_STREAM);
    std::vector<double> joules(nodes);
    std::generate(joules.begin(), joules.end(), [&] { return random->GetValue(min, max); });
    return joules;
}

} // namespace

EnergySettings
ReadEnergySettings(const Arguments& arguments, uint32_t nodes, const std::vector<Flow>& flows)
{
    EnergySettings energy{arguments.GetText("energyModel"),
                          {},
                          arguments.FindNumber("capacity"),
                          arguments.GetNumber("voltage"),
                          ReadDraw(arguments, "tx"),
                          ReadDraw(arguments, "rx"),
                          ReadDraw(arguments, "idle")};
    RefuseBoth(arguments, "batteries", "batteryMah");
    if (arguments.IsChanged("batteries"))
    {
        energy.initialJ = ReadBatteries(arguments.GetText("batteries"), nodes);
    }
    else if (const auto charge = arguments.FindNumber("batteryMah"))
    {
        energy.initialJ.assign(nodes, *charge * COULOMBS_PER_MAH * energy.voltage);
    }
    else
    {
        energy.initialJ = DrawBatteries(arguments, nodes);
    }
    if (const auto endJ = arguments.FindNumber("endBattery"))
    {
        for (const Flow& flow : flows)
        {
            energy.initialJ[flow.source] = energy.initialJ[flow.destination] = *endJ;
        }
    }
    const double fullest = *std::max_element(energy.initialJ.begin(), energy.initialJ.end());
    if (energy.capacityJ.value_or(fullest) < fullest)
    {
        throw InputError(arguments.Cite("capacity") + " is below a starting energy of " +
                         FormatNumber(fullest) + " J");
    }
    return energy;
}

} // namespace ns3::multipath::scenario
