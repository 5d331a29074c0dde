// SPDX-License-Identifier: GPL-2.0-only
// What an energy model must know of a PHY that works lazily.

#ifndef MULTIPATH_DOZING_RADIO_PRIVATE_H
#define MULTIPATH_DOZING_RADIO_PRIVATE_H

#include <cstdint>

namespace ns3
{
class WifiMacHeader;
}

namespace ns3::multipath
{

/// Hears of the frames that a DozingRadio does not put through ns-3's receiver. Times are in steps.
class SkippedFrameListener
{
  public:
    virtual ~SkippedFrameListener() = default;
    /// If not, the times that NotifySensed gets need not be exact.
    virtual bool PaysForSensing() const = 0;
    virtual void NotifySensed(int64_t start, int64_t end) = 0;
    /// A frame to this device or to a group has been received.
    virtual void NotifyAddressed(const WifiMacHeader& header, int64_t duration) = 0;
};

/// A PHY that puts off receptions while nothing depends on them.
class DozingRadio
{
  public:
    virtual ~DozingRadio() = default;

    /// Brings the PHY, the MAC and the listeners to where they would be without dozing.
    virtual void CatchUp() = 0;

    /// Brings at least the listeners there.
    virtual void ReportSignals() = 0;

    /// Catches up and never dozes again.
    virtual void StayAwake() = 0;

    /// Catches up and takes no more signals, as the radio is going off for good.
    virtual void Retire() = 0;

    virtual void AddSkippedFrameListener(SkippedFrameListener* listener) = 0;
};

} // namespace ns3::multipath

#endif // MULTIPATH_DOZING_RADIO_PRIVATE_H
