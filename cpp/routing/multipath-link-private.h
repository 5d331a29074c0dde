// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_LINK_PRIVATE_H
#define MULTIPATH_LINK_PRIVATE_H

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-mac-compat-private.h"
#include "multipath-datagram-private.h"
#include "multipath-frame-watch-private.h"

#include "ns3/ipv4-interface.h"
#include "ns3/queue-item.h"
#include "ns3/wifi-mac.h"

#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>

namespace manet
{
struct LinkJudge;
}

namespace ns3::multipath
{

/** The causes of the losses that the core does not see, as the Drop trace names them. */
namespace drop_cause
{
inline constexpr const char* ARP_QUEUE_FULL = "arp_queue_full";
inline constexpr const char* INTERFACE_DOWN = "interface_down";
inline constexpr const char* LINK_BROKEN = "link_broken";
inline constexpr const char* NO_ROUTE = "no_route";
inline constexpr const char* NODE_DEAD = "node_dead";
inline constexpr const char* QUEUE_FULL = "queue_full";
inline constexpr const char* QUEUE_TIMEOUT = "queue_timeout";
inline constexpr const char* TTL_EXPIRED = "ttl_expired";
} // namespace drop_cause

/** The attributes that concern the link layer. */
struct LinkOptions
{
    static constexpr uint32_t DEFAULT_PATIENCE = 8;

    bool learnAddresses;
    uint32_t patience;
    bool givesFeedback; //!< If not, frames that fail are just lost
};

/** Packets that the link layer has handed back. */
struct Undelivered
{
    Ipv4Address neighbour;
    std::vector<Datagram> datagrams;
    bool isLinkBroken; //!< If not, they are to be tried again
};

/** Hears what happens below IP. */
class LinkListener
{
  public:
    virtual ~LinkListener() = default;

    virtual void OnUndelivered(Undelivered undelivered) = 0;
    virtual void OnAcknowledged(Ipv4Address neighbour) = 0;
    virtual void OnFrameEnded(Ipv4Address neighbour, bool isAcknowledged, Time took) = 0;
    virtual void OnOverheard(const Datagram& datagram, double strengthDbm) = 0;
    /** The neighbour has taken a data packet from us, or has been heard to send one to another. */
    virtual void OnHandover(Ipv4Address neighbour, const Ipv4Header& header, bool isOnward) = 0;
    /** A packet was lost in a queue, which says nothing about the link. */
    virtual void OnLost(const Datagram& datagram, const std::string& cause) = 0;
};

/** One interface: its neighbours' hardware addresses, and what ARP and the MAC report. */
class Link : public SimpleRefCount<Link>
{
  public:
    Link(Ptr<Ipv4Interface> interface, LinkListener& listener);

    /** Connects to the device, its queues and ARP. They keep this object alive. */
    void Start(const LinkOptions& options, bool overhear);
    void Configure(const LinkOptions& options);

    /** Keeps the strength of each frame from now on. */
    void MeasureStrength();
    /** Tells the listener what becomes of each frame from now on. */
    void ReportFrames();
    /** Tells the listener of handovers from now on. The link must overhear. */
    void ReportHandovers();
    void Dispose();

    Ptr<NetDevice> GetDevice() const;
    /** @return whether the device tells of frames that fail */
    bool ReportsFailures() const;

    /**
     * Notes the sender of the control message that is being received. It is forgotten again if its
     * hardware address shows that this link cannot reach it.
     * @return whether its hardware address will only be known after this event
     */
    bool Meet(Ipv4Address neighbour);
    /** @return whether packets to it need no ARP */
    bool HasLearnt(Ipv4Address neighbour) const;
    bool HasNeighbour(Ipv4Address neighbour) const;
    /** @return the neighbours, which are now forgotten */
    std::vector<Ipv4Address> ForgetNeighbours();

    /** Readies ARP for a packet to this neighbour. */
    void Prepare(Ipv4Address neighbour);

    /** Gives the MAC a packet that it has handed back. IP does not see it a second time. */
    void Resend(Ipv4Address neighbour, const Datagram& datagram);

    /** Reports the frames that a dead radio will never send, and nothing after them. */
    void Die();
    void Revive(LinkListener& listener);

    /** @return the strength of the packet that is being received; NaN if it is not known */
    double GetStrengthDbm(const Ipv4Header& header) const;

    /** @return the frames that wait in the MAC */
    uint32_t GetQueueLength() const;

  private:
    void WarnOfLack(const std::string& ability) const;
    void OnReceived(Ptr<NetDevice>,
                    Ptr<const Packet>,
                    uint16_t,
                    const Address& from,
                    const Address&,
                    NetDevice::PacketType);
    void OnSniffed(Ptr<NetDevice>,
                   Ptr<const Packet> packet,
                   uint16_t,
                   const Address&,
                   const Address&,
                   NetDevice::PacketType type);
    void Overhear(const Datagram& datagram, const Address& sender, double strengthDbm);
    void ReportHandover(const Datagram& datagram, const Address& neighbour, bool isOnward);
    void OnQueueDiscDrop(Ptr<const QueueDiscItem> item);
    void OnArpFailure(Ptr<const Packet> packet);

    std::optional<Ipv4Address> FindNeighbour(Mac48Address hardware) const;

    // WiFi, in multipath-link-wifi.cc
    void ConnectToWifi();
    bool HasQos() const;
    /**
     * With QoS, a sender numbers its frames for each receiver separately. A promiscuous MAC would
     * drop a frame as a duplicate if it had just overheard one with the same number.
     */
    void OverhearAtPhy();
    void OnFrameOverheard(Ptr<const Packet> frame,
                          uint16_t,
                          WifiTxVector,
                          MpduInfo place,
                          SignalNoiseDbm strength,
                          uint16_t);
    /** Since ns-3.37 a full queue refuses a frame with no trace, so we watch what is offered. */
    void OnOffered(Ptr<const Packet> msdu);
    /** The frame just offered has been queued after all, or its refusal has been traced. */
    void ClearSuspicion(Ptr<const Mpdu> mpdu);
    void ReportRefused();
    void Report(const std::vector<Datagram>& lost, const std::string& cause);
    void OnFlushed(Ptr<const Packet> msdu);
    void OnFrameReceived(Ptr<const Packet> frame,
                         uint16_t,
                         WifiTxVector,
                         MpduInfo place,
                         SignalNoiseDbm strength,
                         uint16_t);
    void OnFrameAcknowledged(Ptr<const Mpdu> mpdu);
    /**
     * Under a block acknowledgement, a frame is first dropped as too old, whatever the real reason.
     * A second report may give that reason. Since ns-3.43 none comes for the retry limit.
     */
    void SettleDiscarded();
    void OnFrameDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu);
    /** Takes the frames that wait behind one that failed, as each would fail in its turn. */
    void RecallFrames(const Mpdu& failed, std::vector<Datagram>& datagrams);
    /**
     * The MAC never gives up under a block acknowledgement, or behind a backlog in which frames
     * expire after an attempt or two. So we count its attempts too.
     */
    template <class Frame>
    void OnUnanswered(uint8_t reason, Ptr<const Frame> frame, const WifiTxVector&);
    bool IsSlowest(const WifiTxVector& txVector) const;
    /** Judges a link that has been silent for as long as the MAC would try one frame. */
    void Review(Mac48Address receiver);
    /** Takes back every frame for a neighbour that no longer answers. */
    void Abandon(Mac48Address receiver, Ipv4Address neighbour);

    Ptr<Ipv4Interface> m_interface;
    Ptr<WifiMac> m_mac;
    std::vector<Ptr<WifiMacQueue>> m_queues;
    std::vector<Ptr<const Packet>> m_perhapsRefused;
    LinkListener* m_listener; //!< Null once dead or disposed
    LinkOptions m_options{};
    /** A hardware address is invalid until it is learnt. */
    std::unordered_map<uint32_t, Address> m_neighbours;
    /** Learnt neighbours by their last byte. Every broadcast asks, and the map misses the cache. */
    std::array<uint32_t, 256> m_learnt{};
    std::map<Mac48Address, Ipv4Address> m_byHardware;
    /** An ad hoc radio hears what these send and repeat, but they drop what it sends. */
    std::set<Address> m_accessPoints;
    std::optional<Ipv4Address> m_meeting; //!< The new neighbour whose frame is being received
    std::set<Ipv4Address> m_resolving;    //!< Left to ARP
    Ipv4Address m_unresolved;             //!< The last that ARP gave up on
    std::shared_ptr<manet::LinkJudge> m_judge;
    Ptr<FrameWatch> m_frameWatch; //!< Null unless the protocol asks for reports
    uint32_t m_attemptsPerReview{1};
    bool m_hasFixedRate{false};
    bool m_reportsHandovers{false};
    std::vector<Ptr<const Mpdu>> m_discarded; //!< As too old, and not yet reported
    double m_strengthDbm{NAN};                //!< Of the frame that the PHY reported last
    Ptr<const Packet> m_lastFrame;            //!< That frame, if the MAC has QoS
    MpduType m_lastFrameType{NORMAL_MPDU};
    bool m_abandoning{false}; //!< The MAC's drop reports are of frames that we have taken
};

} // namespace ns3::multipath

#endif // MULTIPATH_LINK_PRIVATE_H
