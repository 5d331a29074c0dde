// SPDX-License-Identifier: GPL-2.0-only

#include "arguments.h"
#include "errors.h"
#include "settings.h"
#include "streams.h"
#include "text.h"

#include "ns3/random-variable-stream.h"

#include <set>

namespace ns3::multipath::scenario
{

namespace
{

constexpr double START_WINDOW_S = 15;

/// Start times within the first 15 s, or the first half of a run shorter than 30 s.
class StartTimes
{
  public:
    explicit StartTimes(double durationS)
        : m_windowS(std::min(START_WINDOW_S, durationS / 2))
    {
        m_random->SetStream(FLOW_START_STREAM);
    }

    double Draw()
    {
        return m_random->GetValue(0, m_windowS);
    }

  private:
    double m_windowS;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
};

Flow
ReadFlow(const std::string& text, uint32_t nodes, double durationS, double drawnStartS)
{
    const std::string culprit = "--flowList: flow '" + Excerpt(text) + "'";
    const auto parts = Split(text, '@');
    const auto ends = Split(parts[0], ':');
    const auto source = ParseWholeNumber(ends.front());
    const auto destination = ParseWholeNumber(ends.back());
    const auto startS = parts.size() == 1 ? drawnStartS : ParseNumber(parts[1]);
    if (parts.size() > 2 || ends.size() != 2 || !source || !destination || !startS)
    {
        throw InputError(culprit + " is not SOURCE:DESTINATION or SOURCE:DESTINATION@SECONDS");
    }
    for (const double node : {*source, *destination})
    {
        if (node < 0 || node >= nodes)
        {
            throw InputError(culprit + " names node " + FormatNumber(node) +
                             ", but the nodes are 0 to " + std::to_string(nodes - 1));
        }
    }
    if (*source == *destination)
    {
        throw InputError(culprit + " goes from a node to itself");
    }
    if (*startS < 0 || *startS >= durationS)
    {
        throw InputError(culprit + " does not start within --duration=" + FormatNumber(durationS));
    }
    return {static_cast<uint32_t>(*source), static_cast<uint32_t>(*destination), *startS};
}

std::vector<Flow>
ReadFlows(const std::string& list, uint32_t nodes, double durationS)
{
    const auto items = Split(list, ',');
    if (items.size() > MAX_FLOWS)
    {
        throw InputError("--flowList: more than the limit of " + std::to_string(MAX_FLOWS) +
                         " flows");
    }
    StartTimes starts(durationS);
    std::vector<Flow> flows;
    flows.reserve(items.size());
    for (const auto& item : items)
    {
        flows.push_back(ReadFlow(item, nodes, durationS, starts.Draw()));
    }
    return flows;
}

std::vector<Flow>
DrawFlows(uint32_t count, uint32_t nodes, double durationS)
{
    if (count > nodes * (nodes - 1))
    {
        throw InputError("--flows=" + std::to_string(count) + ": " + std::to_string(nodes) +
                         " nodes have only " + std::to_string(nodes * (nodes - 1)) +
                         " distinct pairs");
    }
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(FLOW_PAIR_STREAM);
    StartTimes starts(durationS);
    std::set<std::pair<uint32_t, uint32_t>> taken;
    std::vector<Flow> flows;
    while (flows.size() < count)
    {
        const uint32_t source = random->GetInteger(0, nodes - 1);
        const uint32_t destination = random->GetInteger(0, nodes - 1);
        if (source != destination && taken.emplace(source, destination).second)
        {
            flows.push_back({source, destination, starts.Draw()});
        }
    }
    return flows;
}

} // namespace

TrafficSettings
ReadTrafficSettings(const Arguments& arguments, uint32_t nodes, double durationS)
{
    return {arguments.IsChanged("flowList")
                ? ReadFlows(arguments.GetText("flowList"), nodes, durationS)
                : DrawFlows(static_cast<uint32_t>(arguments.GetNumber("flows")), nodes, durationS),
            arguments.GetNumber("rate"),
            static_cast<uint32_t>(arguments.GetNumber("packetSize"))};
}

} // namespace ns3::multipath::scenario
