// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_REPORT_H
#define MANET_SCENARIO_REPORT_H

#include "energy-series.h"
#include "json.h"
#include "ledger.h"
#include "routing-statistics.h"

namespace ns3::multipath::scenario
{

/// All that a finished run has measured.
struct Measurements
{
    const Ledger::Totals& packets;
    const RoutingStatistics& routing;
    bool discovers;
    std::string channel;
    uint64_t framesTx;
    const Batteries& batteries;
    const EnergySeries& series;
    std::optional<Json> map;
};

/// The program's result. Its keys are public interface.
Json Report(const Settings& settings, const Measurements& measurements);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_REPORT_H
