// SPDX-License-Identifier: GPL-2.0-only

#include "run.h"

#include "captures.h"
#include "clock.h"
#include "link-watch.h"
#include "map-recorder.h"
#include "protocols.h"
#include "report.h"
#include "routing-watch.h"
#include "traffic.h"

#include <iostream>
#include <unistd.h>

namespace ns3::multipath::scenario
{

namespace
{

/// Keeps the ledger small, however long the run.
void
SettlePeriodically(Ledger* ledger, RoutingWatch* routing, Time longestWait)
{
    PacketIds buffered;
    routing->FindBuffered(buffered);
    ledger->Settle(Simulator::Now() - longestWait, buffered);
    Simulator::Schedule(Seconds(5), &SettlePeriodically, ledger, routing, longestWait);
}

void
ShowProgress(int percent)
{
    if (isatty(STDERR_FILENO) != 0)
    {
        std::cerr << (percent < 100 ? "\rsimulating: " + std::to_string(percent) + "%"
                                    : "\r                \r");
    }
}

/// Lets the last instant finish, so that no packet is between two layers when the books close.
void
FinishInstant(const LinkWatch& links)
{
    uint64_t eventsBefore = 0;
    do
    {
        links.ExpireFrames();
        eventsBefore = Simulator::GetEventCount();
        Simulator::Stop(Seconds(0));
        Simulator::Run();
    } while (Simulator::GetEventCount() > eventsBefore + 1);
}

/// Ends the simulation while the objects that listen to it still exist.
struct Teardown
{
    ~Teardown()
    {
        Simulator::Destroy();
    }
};

} // namespace

Json
Run(const Settings& settings, Network& network)
{
    Ledger ledger(settings.traffic.flows, settings.nodes);
    RoutingStatistics statistics;
    LinkWatch links(network, ledger);
    const auto routing = IsStockProtocol(settings.protocol)
                             ? WatchStockProtocol(settings.protocol, network, ledger, statistics)
                             : WatchModuleProtocol(network, ledger, statistics);
    EnergySeries series(settings, network.GetBatteries());
    const auto map = settings.map ? std::make_unique<MapRecorder>(settings, network) : nullptr;
    Traffic traffic(settings, network, ledger, [&](const Ledger::Delivery& delivery) {
        statistics.NoteDelivery({delivery.path.front(), delivery.path.back()}, delivery.leftSource);
        if (map)
        {
            map->NotePath(delivery.path);
        }
    });
    const Teardown teardown;
    const auto captures = StartCaptures(settings, network);

    SettlePeriodically(&ledger, routing.get(), links.GetLongestWait());
    for (int percent = 0; percent <= 100; ++percent)
    {
        Simulator::Schedule(Seconds(settings.durationS * (percent / 100.0)),
                            &ShowProgress,
                            percent);
    }
    Simulator::Stop(Seconds(settings.durationS));
    Simulator::Run();
    FinishInstant(links);

    series.Finish();
    if (map)
    {
        map->Finish();
    }
    PacketIds found;
    routing->FindBuffered(found);
    links.FindAtEnd(found);
    return Report(settings,
                  {ledger.Close(found),
                   statistics,
                   routing->Discovers(),
                   network.GetChannelName(),
                   links.GetFramesTx(),
                   network.GetBatteries(),
                   series,
                   map ? std::optional(map->ToJson()) : std::nullopt});
}

} // namespace ns3::multipath::scenario
