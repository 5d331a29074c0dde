// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_SOURCE_PROBE_PRIVATE_H
#define MULTIPATH_SOURCE_PROBE_PRIVATE_H

#include "multipath-source-marks-private.h"

#include <optional>

namespace ns3::multipath
{

/// A device that draws nothing: the one way to hear of depletion from any kind of source.
class SourceProbe : public DeviceEnergyModel
{
  public:
    /// Told that the source has become empty or usable again, and whether it may act at once.
    using Listener = Callback<void, bool>;

    explicit SourceProbe(Listener listener);

    /// From here the source keeps the probe alive.
    void SetEnergySource(Ptr<EnergySource> source) override;
    void Release();

    bool Watches(Ptr<EnergySource> source) const;
    bool IsEmpty() const;
    double GetCapacity() const;

    /// @return the joules left, or 0 while the source counts as empty
    double ReadRemaining();

    void HandleEnergyDepletion() override;
    void HandleEnergyChanged() override;
    void HandleEnergyRecharged() override;
    void ChangeState(int) override;
    double GetTotalEnergyConsumption() const override;

  private:
    void SetEmpty(bool empty);

    /// Already an event of its own, and the radio has not yet thrown its queue away.
    void HandleBatteryDeath();

    Listener m_listener;
    Ptr<EnergySource> m_source;         ///< null once released
    std::optional<SourceMarks> m_marks; ///< of one of ns-3's sources
    double m_batteryCapacityJ{0};       ///< of a Battery, where it never changes
    bool m_empty{false};
};

/// For a source that has run out and never reports a recharge.
void WarnIfHarvestIsLost(const EnergySource& source);

} // namespace ns3::multipath

#endif // MULTIPATH_SOURCE_PROBE_PRIVATE_H
