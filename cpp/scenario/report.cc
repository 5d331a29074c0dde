// SPDX-License-Identifier: GPL-2.0-only

#include "report.h"

#include "protocols.h"

#include <numeric>

namespace ns3::multipath::scenario
{

namespace
{

Json
ReportCounts(const std::map<std::string, uint64_t>& counts)
{
    return Json::Object({counts.begin(), counts.end()});
}

std::vector<bool>
FindParticipants(const Settings& settings, const Ledger::Totals& packets)
{
    std::vector<bool> participants(settings.nodes);
    for (uint32_t node = 0; node < settings.nodes; ++node)
    {
        participants[node] = packets.forwarded[node] > 0;
    }
    for (const Flow& flow : settings.traffic.flows)
    {
        participants[flow.source] = true;
        participants[flow.destination] = true;
    }
    return participants;
}

std::vector<Json>
ReportFlows(const std::vector<Flow>& flows, const Ledger::Totals& packets)
{
    std::vector<Json> items;
    items.reserve(flows.size());
    for (size_t i = 0; i < flows.size(); ++i)
    {
        items.push_back(Json::Object({{"source", flows[i].source},
                                      {"destination", flows[i].destination},
                                      {"start_s", flows[i].startS},
                                      {"sent", packets.flows[i].sent},
                                      {"delivered", packets.flows[i].delivered}}));
    }
    return items;
}

std::vector<Json>
ReportNodes(const Settings& settings, const Measurements& measurements)
{
    const auto usedJ = measurements.batteries.GetUsedJ();
    std::vector<Json> items;
    items.reserve(settings.nodes);
    for (uint32_t node = 0; node < settings.nodes; ++node)
    {
        items.push_back(Json::Object(
            {{"initial_j", usedJ.empty() ? Json() : Json(settings.energy.initialJ[node])},
             {"used_j", usedJ.empty() ? Json() : Json(usedJ[node])},
             {"forwarded", measurements.packets.forwarded[node]},
             {"died_s", measurements.batteries.GetDeathTimeS(node)}}));
    }
    return items;
}

} // namespace

Json
Report(const Settings& settings, const Measurements& measurements)
{
    const Ledger::Totals& packets = measurements.packets;
    const RoutingStatistics& routing = measurements.routing;
    const auto participants = FindParticipants(settings, packets);
    const auto usedJ = measurements.batteries.GetUsedJ();
    const auto deathsS = measurements.batteries.GetDeathTimesS();
    uint64_t controlTx = 0;
    for (const auto& entry : routing.GetControlByKind())
    {
        controlTx += entry.second;
    }
    Json::Members members{
        {"protocol", settings.protocol},
        {"ns3_version", GetNs3Version()},
        {"module_version", GetModuleVersion()},
        {"channel", measurements.channel},
        {"duration_s", settings.durationS},
        {"sent", packets.sent},
        {"delivered", packets.delivered},
        {"drops", ReportCounts(packets.drops)},
        {"in_flight", packets.inFlight},
        {"delay_mean_s", Mean(packets.delaySumS, packets.delivered)},
        {"hops_mean", Mean(static_cast<double>(packets.hopSum), packets.delivered)},
        {"discoveries", measurements.discovers ? Json(routing.GetDiscoveries()) : Json()},
        {"discovery_delay_mean_s", routing.GetMeanDiscoveryDelayS()},
        {"control_tx", controlTx},
        {"control_by_kind", ReportCounts(routing.GetControlByKind())},
        {"control_malformed",
         IsStockProtocol(settings.protocol) ? Json() : Json(routing.GetMalformed())},
        {"frames_tx", measurements.framesTx},
        {"energy_mean_j", MeanOver(usedJ, std::vector<bool>(settings.nodes, true))},
        {"energy_participants_mean_j", MeanOver(usedJ, participants)},
        {"energy_total_j",
         usedJ.empty() ? Json() : Json(std::accumulate(usedJ.begin(), usedJ.end(), 0.0))},
        {"first_death_s", deathsS.empty() ? Json() : Json(deathsS.front())},
        {"death_times_s", deathsS},
        {"flows", ReportFlows(settings.traffic.flows, packets)},
        {"nodes", ReportNodes(settings, measurements)},
        {"series", measurements.series.ToJson(participants)}};
    if (measurements.map)
    {
        members.emplace_back("map", *measurements.map);
    }
    return Json::Object(members);
}

} // namespace ns3::multipath::scenario
