// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_SIMULATION_H
#define MANET_SCENARIO_SIMULATION_H

#include "../network/tcp-traffic.h"
#include "../network/traffic.h"
#include "energy-watch.h"
#include "link-watch.h"
#include "routing-watch.h"
#include "sampler.h"

namespace ns3::multipath::scenario
{

/// A network with its traffic and all that watches it.
class Simulation
{
  public:
    Simulation(rs::Run& run, const Network& network);
    ~Simulation();
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;

    void RunAndPrint(const rs::Build& build);

  private:
    void SettlePeriodically(Time longestWait);
    void FinishInstant();

    rs::Run& m_run;
    const Network& m_network;
    LinkWatch m_links;
    EnergyWatch m_energy;
    std::unique_ptr<RoutingWatch> m_routing;
    Sampler m_sampler;
    Traffic m_traffic;
    TcpTraffic m_tcpTraffic;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_SIMULATION_H
