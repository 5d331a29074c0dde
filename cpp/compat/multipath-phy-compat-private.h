// SPDX-License-Identifier: GPL-2.0-only
// How ns-3's WiFi PHY differs between releases.

#ifndef MULTIPATH_PHY_COMPAT_PRIVATE_H
#define MULTIPATH_PHY_COMPAT_PRIVATE_H

#include "ns3/multipath-config.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-phy.h"

#include <cmath>
#include <memory>
#include <type_traits>
#include <vector>

namespace ns3::multipath
{

/// A listener that is told only when the PHY sends, senses a signal or is switched off.
class PhyActivityListener : public WifiPhyListener
{
  public:
    virtual void NotifyBusy(Time duration) = 0;

    void NotifyRxStart(Time duration) override
    {
        NotifyBusy(duration);
    }

#if MULTIPATH_NS3_VERSION >= 37
    void NotifyCcaBusyStart(Time duration,
                            WifiChannelListType channel,
                            const std::vector<Time>&) override
    {
        if (channel == WIFI_CHANLIST_PRIMARY)
        {
            NotifyBusy(duration);
        }
    }
#else
    void NotifyMaybeCcaBusyStart(Time duration) override
    {
        NotifyBusy(duration);
    }
#endif

#if MULTIPATH_NS3_VERSION >= 45
    void NotifyRxEndError(const WifiTxVector&) override
#else
    void NotifyRxEndError() override
#endif
    {
    }

    void NotifyRxEndOk() override
    {
    }

    void NotifySwitchingStart(Time) override
    {
    }

    void NotifySleep() override
    {
    }

    void NotifyWakeup() override
    {
    }

    void NotifyOn() override
    {
    }
};

/// The caller keeps the listener alive for as long as the PHY runs.
template <class Phy>
void
RegisterPhyListener(Phy& phy, const std::shared_ptr<WifiPhyListener>& listener)
{
#if MULTIPATH_NS3_VERSION >= 41
    phy.RegisterListener(listener);
#else
    phy.RegisterListener(listener.get());
#endif
}

/// Older releases keep a reception that SetOffMode cut short, and it blocks all later ones.
inline void
ResetReceiver(WifiPhy& phy)
{
    struct Access : WifiPhy
    {
        using WifiPhy::Reset;
    };

    (phy.*&Access::Reset)();
}

/// What YansWifiChannel adds to RxSensitivity for a 22 MHz signal.
inline double
GetDsssSensitivityOffsetDb()
{
    return MULTIPATH_NS3_VERSION >= 37 ? 10 * std::log10(22.0 / 20.0) : 0;
}

/// Older releases take it in nanoseconds.
template <class TxVector>
void
SetGuardInterval(TxVector& vector, Time interval)
{
    if constexpr (std::is_same_v<decltype(vector.GetGuardInterval()), Time>)
    {
        vector.SetGuardInterval(interval);
    }
    else
    {
        vector.SetGuardInterval(interval.GetNanoSeconds());
    }
}

/// Whether WifiPhy has the attribute CcaSensitivity.
constexpr bool HAS_CCA_SENSITIVITY = MULTIPATH_NS3_VERSION >= 37;

} // namespace ns3::multipath

#endif // MULTIPATH_PHY_COMPAT_PRIVATE_H
