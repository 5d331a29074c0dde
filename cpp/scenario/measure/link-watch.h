// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_LINK_WATCH_H
#define MANET_SCENARIO_LINK_WATCH_H

#include "../../compat/multipath-mac-compat-private.h"
#include "../network/network.h"

namespace ns3::multipath::scenario
{

/// Tells the run what IP, ARP and WiFi do with data packets, whatever the routing protocol.
class LinkWatch
{
  public:
    LinkWatch(const Network& network, rs::Run& run);

    /// All frames put on the air, retransmissions and ACKs included.
    uint64_t GetFramesTx() const;

    /// No packet can wait longer than this for ARP and the MAC, and still be sent.
    Time GetLongestWait() const;

    /// Makes the MAC queues report their expired frames, which they do only when looked at.
    void ExpireFrames() const;

    /// Adds the packets that a receiver may be holding back until it has those before them.
    void FindHeld(PacketIds& found);

    /// Adds the packets in ARP's queues, in MAC queues and on the air. This empties ARP's queues.
    void FindAtEnd(PacketIds& found) const;

  private:
    void WatchIp(uint32_t node);
    void WatchQueue(uint32_t node);
    void WatchRadio(uint32_t node);
    void NoteQueued(uint32_t node, const Mpdu& mpdu);
    void FindInMac(uint32_t node, PacketIds& found) const;
    void FindInArp(uint32_t node, PacketIds& found) const;

    const Network& m_network;
    rs::Run& m_run;
    uint64_t m_framesTx{0};
    std::vector<PacketIds> m_lastOnAir; ///< By node.
    /// By node, for as long as ns-3 holds them too. A look into a queue with QoS misses the frames
    /// that wait for a block ACK agreement, and nothing shows a receiver's reordering buffer.
    std::vector<std::vector<Ptr<const Mpdu>>> m_qosFrames;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_LINK_WATCH_H
