// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_FAST_CHANNEL_PRIVATE_H
#define MULTIPATH_FAST_CHANNEL_PRIVATE_H

#include "../multipath-link-budget-private.h"
#include "multipath-fast-phy-private.h"
#include "multipath-neighbour-index-private.h"

#include "ns3/yans-wifi-channel.h"

#include <map>

namespace ns3::multipath
{

/// A YansWifiChannel for WaveLAN that hands a frame only to the FastPhys that can sense it.
class FastChannel : public YansWifiChannel
{
  public:
    static TypeId GetTypeId();

    /// @return whether it may be used with this ns-3; says so once if not
    static bool IsAvailable();

    /// Makes it available on any ns-3, for the tests that show whether it should be.
    static void AllowUnchecked();

    explicit FastChannel(const LinkBudget& budget);
    ~FastChannel() override;

    void Transmit(FastPhy& sender, ReceivedPpdu ppdu, double txPowerDbm);

    /// Leaves all later frames to YansWifiChannel, and says why.
    void FallBack(const std::string& reason);
    bool HasFallenBack() const;

    /// @return null if it has not joined, as after a fall-back
    FastPhy* FindPhy(Mac48Address address) const;
    const LinkBudget& GetBudget() const;
    double GetRxPowerDbm(const Vector& from, const Vector& to) const;

  private:
    void DoDispose() override;

    /// Takes in the PHYs, once users have had their chance to configure them.
    void Prepare();
    bool HasOwnPropagation() const;
    /// @return the signal that a frame makes at a place, if any
    std::optional<Signal> Propagate(const Ptr<const Frame>& frame, const Vector& to) const;
    int64_t GetDelay(const Vector& from, const Vector& to, double distanceM) const;

    LinkBudget m_budget;
    TypeId::AttributeInformation m_lossAttribute;
    TypeId::AttributeInformation m_delayAttribute;
    double m_speed;
    double m_stepsPerMetre;
    double m_rounding; ///< 0.5 if Seconds rounds to the nearest step, 0 if it rounds down

    std::vector<Ptr<FastPhy>> m_phys; ///< in the order of the stock channel's list
    std::map<Mac48Address, FastPhy*> m_physByAddress;
    NeighbourIndex m_index;
    FastSimulator* m_simulator{nullptr};
    bool m_fallenBack{false};
};

} // namespace ns3::multipath

#endif // MULTIPATH_FAST_CHANNEL_PRIVATE_H
