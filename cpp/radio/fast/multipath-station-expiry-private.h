// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_STATION_EXPIRY_PRIVATE_H
#define MULTIPATH_STATION_EXPIRY_PRIVATE_H

#include "ns3/wifi-net-device.h"

namespace ns3::multipath
{

/**
 * Makes an ad hoc device with a constant rate forget the stations it has met, every few minutes.
 *
 * ns-3 keeps a record of each for ever, so among moving nodes memory grows with the square of
 * their number. At a constant rate the records hold nothing that the next frame does not restore.
 */
void ExpireStationRecords(Ptr<WifiNetDevice> device);

} // namespace ns3::multipath

#endif // MULTIPATH_STATION_EXPIRY_PRIVATE_H
