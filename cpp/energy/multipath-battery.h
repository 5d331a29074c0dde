// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_BATTERY_H
#define MULTIPATH_BATTERY_H

#include "ns3/event-id.h"
#include "ns3/multipath-compat.h"
#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

#include <optional>
#include <vector>

namespace ns3
{
class RadioEnergyHelper;
}

namespace ns3::multipath
{

/**
 * @ingroup manet-multipath
 * An ideal battery that runs down to exactly zero and then stays empty.
 * RadioEnergyHelper installs it. Any DeviceEnergyModel can draw on it.
 */
class Battery : public EnergySource
{
  public:
    static TypeId GetTypeId();

    /// @return the node's first Battery, or null
    static Ptr<Battery> Find(Ptr<Node> node);

    double GetSupplyVoltage() const override;
    /// @return the starting charge in joules, which may be less than the capacity
    double GetInitialEnergy() const override;
    double GetRemainingEnergy() override;
    /// @return the remaining energy as a part of the capacity
    double GetEnergyFraction() override;
    void UpdateEnergySource() override;

    /// @return the capacity in joules
    double GetCapacity() const;
    /// @return the starting charge less the remaining energy
    double GetUsedEnergy();
    /// @return when the battery reached zero, if it has
    std::optional<Time> GetDeathTime() const;

    /// The signature of the trace source Depleted.
    using DepletedCallback = void (*)();

  private:
    friend class ns3::RadioEnergyHelper;
    friend class FrameEnergyModel;

    void DoInitialize() override;
    void DoDispose() override;

    double GetMeteredJ() const;
    double GetUnmeteredJ() const;

    /// Brings the remaining energy up to date. It changes nothing that a later result depends on.
    void Account();

    /// Takes the present draw of the devices that do not count their own joules, from now on.
    void SampleDraw();

    /// After a device has called: it changes its draw just before that, or just after.
    void FollowDraw();
    /// Accounts, and comes back no later than the battery can be empty.
    void Check();
    void AnnounceDeath();

    double m_initialJ{0};
    double m_capacityJ{0};
    double m_voltage{0};
    double m_meteredPeakW{0};
    double m_peakPowerW{0}; ///< the most that the devices can draw together, as far as known

    std::vector<Ptr<DeviceEnergyModel>> m_meters; ///< devices that count their own joules
    double m_unmeteredW{0};                       ///< drawn by the others
    Time m_unmeteredSince;
    double m_unmeteredJ{0}; ///< drawn by the others before that
    double m_usedJ{0};

    bool m_nearlyEmpty{false}; ///< from then on, each change of draw moves the next check
    std::optional<Time> m_deathTime;
    EventId m_check;
    EventId m_follow;

    TracedValue<double> m_remainingJ;
    TracedCallback<> m_depleted;
};

} // namespace ns3::multipath

#endif // MULTIPATH_BATTERY_H
