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

class SourceProbe;

/**
 * @ingroup manet-multipath
 * A routing protocol's view of whatever energy sources its node has.
 *
 * Several sources count as one. A source is empty from when it tells its devices that it is
 * depleted, which BasicEnergySource does at 10%, until it tells them that it is recharged. While
 * all are empty the node is dead, and the gauge keeps its WiFi radios off.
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
     * @param onDeath called at each death, from an event of its own
     * @param onRecharge called when a dead node has energy again, likewise
     */
    void Attach(Ptr<Node> node, Callback<void> onDeath, Callback<void> onRecharge = {});

    /// @return nothing if the node has no source, and zero joules while it is dead
    std::optional<Reading> Read();

    void Detach();

  private:
    struct Radio;

    /// Looks for sources and radios that have been installed since.
    void Search();
    void Adopt(Radio& radio);
    Ptr<SourceProbe> Watch(Ptr<EnergySource> source);
    void NotifyChange(bool mayActNow);

    /// Brings the radios and the listeners into line with the sources.
    void Update();

    Ptr<Node> m_node;
    Ptr<EnergySourceContainer> m_sources;
    uint32_t m_sourcesSeen{0};
    uint32_t m_devicesSeen{0};
    bool m_hasBattery{false}; ///< a Battery, which looks after the radios itself
    bool m_dead{false};
    std::vector<Ptr<SourceProbe>> m_probes; ///< one for each source
    std::vector<Radio> m_radios;
    Callback<void> m_onDeath;
    Callback<void> m_onRecharge;
    EventId m_search;
    EventId m_update;
};

} // namespace ns3::multipath

#endif // MULTIPATH_BATTERY_GAUGE_H
