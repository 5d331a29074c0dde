// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-mac-compat-private.h"
#include "../compat/multipath-phy-compat-private.h"
#include "multipath-dozing-radio-private.h"
#include "multipath-radio-switch-private.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::multipath
{

namespace
{

/// What has been asked of a PHY, to which it is aggregated.
struct RadioSwitch : Object
{
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::multipath::RadioSwitch")
                                      .SetParent<Object>()
                                      .SetGroupName("ManetMultipath");
        return tid;
    }

    static RadioSwitch& Of(WifiPhy& phy)
    {
        if (!phy.GetObject<RadioSwitch>())
        {
            phy.AggregateObject(CreateObject<RadioSwitch>());
        }
        return *phy.GetObject<RadioSwitch>();
    }

    void DoDispose() override
    {
        goingOff = {}; // it may hold the PHY
    }

    EventId goingOff;
    bool isOffByUs{false};
    bool isOffForGood{false};
};

/// SetOffMode aborts in the states OFF and SLEEP.
void
SetOff(WifiPhy& phy)
{
    if (phy.IsStateSleep())
    {
        phy.ResumeFromSleep();
    }
    if (!phy.IsStateOff())
    {
        phy.SetOffMode();
    }
}

/// The MAC empties its queues when the PHY goes off, and ns-3.37 crashes on an expired frame there.
void
DropExpiredFrames(Ptr<WifiMac> mac)
{
    for (const auto& queue : GetMacQueues(mac))
    {
        DropExpiredMpdus(queue);
    }
}

Time
GetDelayUntilQuiet(WifiPhy& phy, Ptr<WifiMac> mac)
{
    if (phy.IsStateTx() || phy.IsStateRx() || phy.IsStateSwitching())
    {
        return Max(phy.GetDelayUntilIdle(), TimeStep(1));
    }
    return HoldsChannel(mac) && !phy.IsStateOff() && !phy.IsStateSleep() ? phy.GetSifs() : Time(0);
}

void
SwitchOffWhenQuiet(Ptr<WifiNetDevice> device, Callback<void> usersWay)
{
    WifiPhy& phy = *device->GetPhy();
    const auto mac = device->GetMac();
    if (const Time wait = GetDelayUntilQuiet(phy, mac); wait.IsStrictlyPositive())
    {
        RadioSwitch::Of(phy).goingOff =
            Simulator::Schedule(wait, &SwitchOffWhenQuiet, device, usersWay);
        return;
    }
    DropExpiredFrames(mac);
    std::vector<Ptr<const Packet>> lost;
    for (const auto& queue : GetMacQueues(mac))
    {
        for (const auto& mpdu : GetQueuedMpdus(queue))
        {
            // With QoS, the MAC's own frames wait there too.
            if (mpdu->GetHeader().HasData())
            {
                const auto msdus = GetMsdus(*mpdu);
                lost.insert(lost.end(), msdus.begin(), msdus.end());
            }
        }
    }
    if (!usersWay.IsNull())
    {
        usersWay();
        if (phy.IsStateSleep())
        {
            return;
        }
        if (!phy.IsStateOff())
        {
            WarnOnce("a depletion callback has left its radio on, where it would swallow packets, "
                     "so the radio is switched off until its source is recharged; call "
                     "WifiPhy::SetOffMode or SetSleepMode in the callback to choose for yourself");
        }
    }
    RadioSwitch::Of(phy).isOffByUs |= !phy.IsStateOff();
    SetOff(phy);
    for (const auto& queue : GetMacQueues(mac))
    {
        queue->Flush(); // since ns-3.46 the MAC keeps them
    }
    for (const auto& packet : lost)
    {
        mac->NotifyTxDrop(packet);
    }
}

} // namespace

void
SwitchRadio(Ptr<WifiNetDevice> device, bool on, Callback<void> usersWay)
{
    WifiPhy& phy = *device->GetPhy();
    RadioSwitch& state = RadioSwitch::Of(phy);
    state.goingOff.Cancel();
    if (state.isOffForGood)
    {
        return;
    }
    if (!on)
    {
        if (auto* dozing = dynamic_cast<DozingRadio*>(&phy))
        {
            dozing->StayAwake();
        }
        return SwitchOffWhenQuiet(device, usersWay);
    }
    if (phy.IsStateOff())
    {
        ResetReceiver(phy);
    }
    if (std::exchange(state.isOffByUs, false) || usersWay.IsNull())
    {
        phy.ResumeFromOff();
    }
    if (!usersWay.IsNull())
    {
        usersWay();
    }
}

void
SwitchOffForGood(Ptr<WifiPhy> phy)
{
    RadioSwitch::Of(*phy).isOffForGood = true;
    if (auto* dozing = dynamic_cast<DozingRadio*>(PeekPointer(phy)))
    {
        dozing->Retire();
    }
    const auto mac = DynamicCast<WifiNetDevice>(phy->GetDevice())->GetMac();
    const Time wait =
        phy->IsStateSwitching() ? phy->GetDelayUntilIdle() : GetDelayUntilSafeOff(*phy, mac);
    if (wait.IsStrictlyPositive())
    {
        Simulator::Schedule(wait, &SwitchOffForGood, phy);
        return;
    }
    DropExpiredFrames(mac);
    SetOff(*phy);
}

} // namespace ns3::multipath
