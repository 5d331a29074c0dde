// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_SIGNAL_PRIVATE_H
#define MULTIPATH_SIGNAL_PRIVATE_H

#include "multipath-fast-compat-private.h"

#include "ns3/vector.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-vector.h"

namespace ns3::multipath
{

class FastPhy;

/// What decides whether a MAC wants a frame.
struct Addressing
{
    explicit Addressing(const WifiMacHeader& header);

    Mac48Address receiver;
    bool isForGroup;
    bool isData;
};

/// What all receivers of a transmission need to know of it. Times are in time steps.
struct Frame : SimpleRefCount<Frame>, Addressing
{
    Frame(ReceivedPpdu sent, FastPhy& from, const Vector& at);

    ReceivedPpdu ppdu;
    Ptr<const WifiPsdu> psdu;
    Ptr<const WifiPsdu> forBystanders; ///< an RTS as a CTS, which sets the same NAV but no timer
    Ptr<const Packet> msdu;
    WifiTxVector txVector;
    FastPhy& sender;
    Vector origin;
    int64_t sentAt;
    int64_t duration;
    int64_t headerDuration; ///< of the PHY's preamble and header
    int64_t nav;
    uint16_t sequence;
    bool isRts;
    bool isOrdinary; ///< whole, and of a kind whose effect on a lone receiver is known
};

/// A frame at one receiver.
struct Signal
{
    Ptr<const Frame> frame;
    Vector position; ///< the receiver's, when the frame was sent
    int64_t start;
    int64_t end;
    uint64_t serial; ///< of the event that the stock channel would schedule
    bool isDecodable;
    bool isDelivered{false}; ///< by the shortcut, so that the MAC has yet to hear of it
};

} // namespace ns3::multipath

#endif // MULTIPATH_SIGNAL_PRIVATE_H
