// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_BATTERY_GAUGE_H
#define MULTIPATH_BATTERY_GAUGE_H

#include "ns3/callback.h"
#include "ns3/event-id.h"
#include "ns3/multipath-compat.h"
#include "ns3/node.h"

#include <optional>
#include <vector>

namespace ns3::multipath
{

/**
 * A routing protocol's view of whatever energy sources its node has.
 *
 * Several sources count as one. A source is empty once it tells its devices that it is depleted,
 * which BasicEnergySource does at 10%. The node is dead, for good, when all of them are empty.
 */
class BatteryGauge
{
  public:
    struct Reading
    {
        double remainingJ;
        double capacityJ;
    };

    BatteryGauge();
    BatteryGauge(const BatteryGauge&) = delete;
    BatteryGauge& operator=(const BatteryGauge&) = delete;
    ~BatteryGauge();

    /**
     * Watches the node's sources, also those installed later.
     * @param node the node
     * @param onDeath called once, from an event of its own
     */
    void Attach(Ptr<Node> node, Callback<void> onDeath);

    /// @return nothing if the node has no source, and zero joules once it is dead
    std::optional<Reading> Read();

    void Detach();

  private:
    class Probe;

    void FindNewSources();
    bool AreAllEmpty() const;
    void ScheduleDeathIfEmpty();
    void AnnounceDeathIfEmpty();

    Ptr<Node> m_node;
    Ptr<EnergySourceContainer> m_sources;
    std::vector<Ptr<Probe>> m_probes; ///< one for each source
    Callback<void> m_onDeath;         ///< null once called
    EventId m_search;
    EventId m_death;
};

} // namespace ns3::multipath

#endif // MULTIPATH_BATTERY_GAUGE_H
