// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_NODE_H
#define REFERENCE_NODE_H

#include "event.h"
#include "protocol.h"

#include <deque>
#include <utility>

namespace reference
{

/// The model of one router with one interface: docs/specification.md, with no care for speed.
class Node
{
  public:
    Node(const std::string& protocol, const Settings& settings, uint32_t counters, Tally& tally);

    std::vector<Output> Handle(const Input& input, double draw);
    void Revive();
    /// When something next happens of itself.
    Time GetDeadline() const;

    const std::map<Key, Route>& GetRoutes() const
    {
        return m_routes;
    }

  private:
    /// Originator and RREQ id.
    using FloodId = std::pair<Address, uint32_t>;

    /// All that is known of one RREQ.
    struct Flood
    {
        Time expires{};
        uint64_t order{};
        Message request;
        unsigned ttl{};
        bool declined{};
        bool passedOn{};

        Copies kept;
        std::set<Address> taken;
        std::vector<std::pair<Address, unsigned>> detours; ///< senders, and their hop counts
        std::set<std::pair<uint32_t, Address>> offered;    ///< number and last hop
        std::optional<uint32_t> answerSeq;
        std::optional<std::pair<Address, uint32_t>> lastOffer; ///< neighbour and number
        std::set<Address> activeNeighbours;
        std::set<Address> lateNeighbours;

        bool HasCopyFrom(Address neighbour) const
        {
            return std::any_of(kept.begin(), kept.end(), [&](auto& c) {
                return c.sender == neighbour;
            });
        }

        /// Strikes the neighbour's copy off. Returns whether there was a free one.
        bool Take(Address neighbour)
        {
            const auto isIts = [&](auto& detour) { return detour.first == neighbour; };
            detours.erase(std::remove_if(detours.begin(), detours.end(), isIts), detours.end());
            return HasCopyFrom(neighbour) && taken.insert(neighbour).second;
        }
    };

    struct Discovery
    {
        Address originator{};
        std::optional<unsigned> ring;
        unsigned requests{};
        unsigned fullSearches{};
        unsigned earlierFullSearches{}; ///< of failed discoveries just before this one
        Time due{};                     ///< when its timer runs out
        bool heldBack{};                ///< by the rate limit or a failed discovery
        bool settling{};                ///< a path is there, and the source waits for more
    };

    struct Neighbour
    {
        Time heard = LONG_AGO;
        Time usedSince = LONG_AGO;
        Time usedUntil = LONG_AGO;
        bool lost = false;
        bool sendsHellos = false;
        Time helloLifetime = 0;

        unsigned failures = 0;
        Time distrustedUntil = LONG_AGO;
        bool blacklisted = false; ///< while it is distrusted
        std::optional<FloodId> lastIgnored;
        unsigned missed = 0;
    };

    struct Waiting
    {
        uint64_t handle;
        Address source;
        Key key;
        Time expires;
    };

    /// In the order in which they run at equal times.
    enum class Job
    {
        BROADCAST,
        HELLO,
        DISCOVERY,
        DRAIN,
        COLLECTION,
        HOLD,
        SURVEY_ANSWER,
        ACKNOWLEDGEMENT,
        BATTERY_CHECK,
    };

    /// A job, and the two numbers that name its route, RREQ, neighbour or broadcast.
    using Timer = std::tuple<Job, uint32_t, uint32_t>;

    // node.cc: events, time and sending
    void Dispatch(const Input& input);
    void Receive(const Input& input);
    std::optional<Message> Decode(const Bytes& bytes) const;
    void Expire();
    void RunTimers();
    void Run(const Timer& timer);
    void SampleBattery();
    void Shut(const std::string& cause);
    void Unicast(const Message& message, Address neighbour, unsigned ttl);
    void Broadcast(const Message& message, unsigned ttl);
    void BroadcastNow(const Message& message, unsigned ttl);
    Time RandomDelay(Time limit) const;
    bool TakeRoom(std::deque<Time>& sent, unsigned limit) const;
    Key KeyOf(Address source, Address destination) const;
    Route* FindRoute(const Key& key);
    Route* FindValid(const Key& key);
    Flood* FindFlood(const FloodId& id);
    Flood* FindLatestFlood(const Message& reply);
    Time IdleLifetime() const;
    void Count(const std::string& what);

    // node-data.cc
    void OnData(const manet::Event& packet);
    void OnDelivered(const manet::Event& packet);
    void OnDataBroadcast(const manet::Event& packet);
    bool IsAdjacent(Address destination) const;
    bool HasWay(const Key& key);
    bool IsWaiting(const Key& key) const;
    void Forward(uint64_t handle, Address source, const Key& key);
    void NoteData(Address source);
    void Buffer(const manet::Event& packet, const Key& key);
    void DropWaiting(size_t index, const std::string& cause);
    void Drop(uint64_t handle, const std::string& cause);
    void ReleaseOne(const Key& key);
    void Drain(const Key& key);

    // node-discovery.cc
    void Discover(const Key& key, Address originator);
    void SendRequest(const Key& key);
    void OnDiscoveryTimer(const Key& key);
    void OnPathTaken(const Key& key);
    void EndDiscovery(const Key& key, bool found);
    void Report(const Key& key, const std::string& stage);
    std::optional<unsigned> RingOf(unsigned ttl) const;
    Time Waits(unsigned hops) const;
    Time QuickTimeout(const Key& key);

    // node-request.cc
    void OnRequest(Message request, Address sender, unsigned ttl);
    Flood& Remember(const Message& request, unsigned ttl);
    bool TakeBetter(Flood& flood, const Copy& copy, unsigned ttl);
    void HoldOrPassOn(Flood& flood);
    void AnswerAsDestination(Flood& flood);
    void AnswerAgain(const Message& failed);
    bool AnswerAsRelay(Flood& flood, const Message& request, Address sender);
    std::vector<size_t> Vouchable(const Message& request, Address sender);
    void PassOn(Flood& flood);
    void OnQuery(const FloodId& id, Address sender);

    // node-reply.cc
    Update Learn(const Key& key, uint32_t seq, const Message& message, Address sender, Time life);
    void OnReply(Message reply, Address sender);
    void RelaySingle(const Message& reply, Update update);
    void RelayPerDestination(const Message& reply, Address sender, Update update, Flood* flood);
    void RelayPerFlow(const Message& reply, Address sender, Flood* flood);
    void OfferOrGiveUp(const Key& key, Flood* flood, const Message& reply, bool hasFailed = false);
    void RelayAgain(const Message& failed, Address neighbour);
    std::optional<Address> Detour(const Flood& flood, const Path& path);
    void OnRder(const Message& rder, Address sender);
    void SendRder(const Message& reply, Address neighbour);
    bool MayOffer(const Route& route, size_t index, const Flood& flood) const;
    std::optional<Address> WayBack(const Flood& flood, const Path& path) const;
    void Offer(const Key& key, size_t index, Address originator, Address neighbour, Flood* flood);
    void SendReply(Message reply, Address neighbour);

    // node-links.cc
    void Hear(Address neighbour);
    Time SilenceEnds(const Neighbour& neighbour) const;
    bool OwesHellos(const Neighbour& neighbour) const;
    bool IsActiveFlow(const Key& key, const Route& route) const;
    void Distrust(Address address, bool blacklist);
    void Trust(Address address);
    bool IsBlacklisted(Address address);
    bool Ignores(Address sender, const FloodId& id);
    void BreakLink(Address neighbour);
    void OnError(const Message& error, Address sender);
    void ReportLost(const std::vector<Key>& lost, bool withdrawn);
    bool MayReport(const Message& error);
    void ReportNoRoute(const Key& key);
    void StartHellos();
    void OnHelloTimer();
    void CheckBattery();

    const Config m_config;
    std::unique_ptr<const Protocol> m_protocol;
    Tally& m_tally;

    Time m_now = 0;
    Self m_self{};
    std::vector<Output> m_outputs;

    bool m_dead = false;
    uint32_t m_seq;
    uint32_t m_requestId;
    uint64_t m_floodCount = 0;
    uint32_t m_broadcastCount = 0;
    Time m_activeUntil = LONG_AGO;
    Time m_lastOwnData = LONG_AGO;
    std::optional<std::pair<Time, double>> m_reading; ///< the battery's last, in joules
    std::map<Key, Route> m_routes;
    std::map<FloodId, Flood> m_floods;
    std::map<Key, Discovery> m_discoveries;
    std::map<Key, Discovery> m_failedDiscoveries;
    std::map<Address, Neighbour> m_neighbours;
    std::map<Timer, Time> m_timers;
    std::map<uint32_t, std::pair<Message, unsigned>> m_jittered; ///< with their TTLs

    std::map<std::pair<Address, uint64_t>, Time> m_dataBroadcasts;
    std::vector<Waiting> m_buffer;
    std::deque<Time> m_requestTimes;
    std::deque<Time> m_errorTimes;
};

} // namespace reference

#endif // REFERENCE_NODE_H
