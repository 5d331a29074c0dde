// SPDX-License-Identifier: GPL-2.0-only
// Switching a radio off and on at any moment, which ns-3's own functions do not survive.

#ifndef MULTIPATH_RADIO_SWITCH_PRIVATE_H
#define MULTIPATH_RADIO_SWITCH_PRIVATE_H

#include "ns3/wifi-net-device.h"

namespace ns3::multipath
{

/**
 * A radio goes off once its exchange of frames is over, and its queued frames then pass through
 * the MAC's trace MacTxDrop. One that is off for good stays off.
 * @param usersWay tried first; it may also put the radio to sleep, or wake it
 */
void SwitchRadio(Ptr<WifiNetDevice> device, bool on, Callback<void> usersWay = {});

/// Switches off a radio whose battery is empty, in mid-frame if ns-3 allows it.
void SwitchOffForGood(Ptr<WifiPhy> phy);

} // namespace ns3::multipath

#endif // MULTIPATH_RADIO_SWITCH_PRIVATE_H
