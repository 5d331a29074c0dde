// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ENERGY_WATCH_H
#define MANET_SCENARIO_ENERGY_WATCH_H

#include "../../energy/multipath-frame-energy-model-private.h"
#include "../network/network.h"

namespace ns3::multipath::scenario
{

/// Tells the run for which frames each node pays. ns-3's own energy model cannot show that.
class EnergyWatch
{
  public:
    EnergyWatch(const Network& network, rs::Run& run);

    /// Comes after the last sample of the batteries.
    void Finish() const;

  private:
    void WatchSending(uint32_t node);
    void WatchReceiving(uint32_t node);

    const Network& m_network;
    rs::Run& m_run;
    std::vector<Ptr<FrameEnergyModel>> m_meters; ///< By node, or empty.
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ENERGY_WATCH_H
