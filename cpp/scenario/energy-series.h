// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ENERGY_SERIES_H
#define MANET_SCENARIO_ENERGY_SERIES_H

#include "batteries.h"
#include "json.h"

namespace ns3::multipath::scenario
{

/// Samples every battery from time 0 to the end of the run.
class EnergySeries
{
  public:
    EnergySeries(const Settings& settings, const Batteries& batteries);

    /// Takes the last sample.
    void Finish();

    /// The participants, by node, are those of the whole run, so each curve has one set of nodes.
    Json ToJson(const std::vector<bool>& participants) const;

  private:
    void SampleAndWait();
    void Sample();

    const Settings& m_settings;
    const Batteries& m_batteries;
    std::vector<double> m_timesS;
    std::vector<uint32_t> m_alive;
    std::vector<std::vector<double>> m_usedJ; ///< By sample, then by node.
};

/// The mean over the chosen nodes; nothing if there are none, or no batteries.
std::optional<double> MeanOver(const std::vector<double>& usedJ, const std::vector<bool>& chosen);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ENERGY_SERIES_H
