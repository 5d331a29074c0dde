// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_SAMPLER_H
#define MANET_SCENARIO_SAMPLER_H

#include "../network/network.h"

namespace ns3::multipath::scenario
{

/// Tells the run the batteries for its series, the positions for its map, and each turn of a node.
class Sampler
{
  public:
    Sampler(rs::Run& run, const Network& network);

    /// Takes the last sample.
    void Finish();

  private:
    void WatchTurns(uint32_t node);
    void SampleAndWait(uint32_t number);
    void RecordFrame();

    rs::Run& m_run;
    const Network& m_network;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_SAMPLER_H
