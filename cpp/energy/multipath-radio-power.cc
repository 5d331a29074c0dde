// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-mac-compat-private.h"
#include "multipath-dozing-radio-private.h"
#include "multipath-radio-power-private.h"

#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multipath
{

void
SwitchOffForGood(Ptr<WifiPhy> phy)
{
    if (auto* dozing = dynamic_cast<DozingRadio*>(PeekPointer(phy)))
    {
        dozing->Retire();
    }
    const auto mac = DynamicCast<WifiNetDevice>(phy->GetDevice())->GetMac();
    // SetOffMode aborts in the states OFF, SLEEP and SWITCHING.
    const Time wait =
        phy->IsStateSwitching() ? phy->GetDelayUntilIdle() : GetDelayUntilSafeOff(*phy, *mac);
    if (wait.IsStrictlyPositive())
    {
        Simulator::Schedule(wait, &SwitchOffForGood, phy);
        return;
    }
    if (phy->IsStateSleep())
    {
        phy->ResumeFromSleep();
    }
    if (phy->IsStateOff())
    {
        return;
    }
    // The MAC now empties its queues, and ns-3.37 crashes if it meets an expired frame there.
    for (const auto& queue : GetMacQueues(mac))
    {
        DropExpiredMpdus(queue);
    }
    phy->SetOffMode();
}

} // namespace ns3::multipath
