// SPDX-License-Identifier: GPL-2.0-only

#include "simulation.h"

#include "../network/protocols.h"
#include "captures.h"

#include <iostream>
#include <unistd.h>

namespace ns3::multipath::scenario
{

namespace
{

void
ShowProgress(int percent)
{
    if (isatty(STDERR_FILENO) != 0)
    {
        std::cerr << (percent < 100 ? "\rsimulating: " + std::to_string(percent) + "%"
                                    : "\r                \r");
    }
}

} // namespace

Simulation::Simulation(rs::Run& run, const Network& network)
    : m_run(run),
      m_network(network),
      m_links(network, run),
      m_energy(network, run),
      m_routing(IsStockProtocol(GetProtocol(run))
                    ? WatchStockProtocol(GetProtocol(run), network, run)
                    : WatchModuleProtocol(network, run)),
      m_sampler(run, network),
      m_traffic(run, network),
      m_tcpTraffic(run, network)
{
}

/// Ends the simulation while the objects that listen to it still exist.
Simulation::~Simulation()
{
    Simulator::Destroy();
}

void
Simulation::RunAndPrint(const rs::Build& build)
{
    const double durationS = m_run.options().duration_s;
    m_run.start();
    Captures captures(m_run, m_network);
    SettlePeriodically(m_links.GetLongestWait());
    for (int percent = 0; percent <= 100; ++percent)
    {
        Simulator::Schedule(Seconds(durationS * (percent / 100.0)), &ShowProgress, percent);
    }
    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
    FinishInstant();
    captures.Close();

    m_sampler.Finish();
    m_energy.Finish();
    m_routing->Finish();
    PacketIds found;
    m_routing->FindBuffered(found);
    m_links.FindAtEnd(found);
    const rs::Ending ending{build,
                            m_network.GetChannelName(),
                            m_links.GetFramesTx(),
                            m_routing->Discovers(),
                            !IsStockProtocol(GetProtocol(m_run)),
                            GetNowNs()};
    m_run.print_result(ending, found);
}

/// Keeps the ledger small, however long the run.
void
Simulation::SettlePeriodically(Time longestWait)
{
    PacketIds buffered;
    m_routing->FindBuffered(buffered);
    m_links.FindHeld(buffered);
    m_run.settle(GetNowNs(), GetNowNs() - longestWait.GetNanoSeconds(), buffered);
    Simulator::Schedule(Seconds(5), &Simulation::SettlePeriodically, this, longestWait);
}

/// Lets the last instant finish, so that no packet is between two layers when the books close.
void
Simulation::FinishInstant()
{
    uint64_t eventsBefore = 0;
    do
    {
        m_links.ExpireFrames();
        eventsBefore = Simulator::GetEventCount();
        Simulator::Stop(Seconds(0));
        Simulator::Run();
    } while (Simulator::GetEventCount() > eventsBefore + 1);
}

} // namespace ns3::multipath::scenario
