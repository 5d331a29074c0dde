// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_LEDGER_H
#define MANET_SCENARIO_LEDGER_H

#include "settings.h"

#include "ns3/nstime.h"

#include <map>
#include <set>
#include <unordered_map>

namespace ns3::multipath::scenario
{

/// Data packets by ns-3's packet uid, which all copies of a packet share.
using PacketIds = std::set<uint64_t>;

/**
 * The fate of every data packet. A lost ACK can leave one packet at two nodes, so a report of loss
 * is not final: a packet is delivered if any copy arrives, else in flight if a copy is found at the
 * end, else dropped for the cause that its newest holder gave. Without one of these three the books
 * do not balance. Events for ids that are not open data packets are ignored.
 */
class Ledger
{
  public:
    struct FlowCounts
    {
        uint64_t sent{0};
        uint64_t delivered{0};
    };

    struct Totals
    {
        uint64_t sent{0};
        uint64_t delivered{0};
        std::map<std::string, uint64_t> drops;
        uint64_t inFlight{0};
        double delaySumS{0};
        uint64_t hopSum{0};
        std::vector<FlowCounts> flows;
        std::vector<uint64_t> forwarded; ///< By node.
    };

    struct Delivery
    {
        std::vector<uint32_t> path; ///< From source to destination.
        Time leftSource;
    };

    Ledger(std::vector<Flow> flows, uint32_t nodes);

    void NoteSent(uint64_t id, size_t flow);

    /// The node gave the packet to its radio interface.
    void NoteHandedDown(uint64_t id, uint32_t node);
    void NoteReceived(uint64_t id, uint32_t node, uint32_t sender);

    /// Nothing if another copy came first.
    std::optional<Delivery> NoteDelivered(uint64_t id);

    void NoteLost(uint64_t id, uint32_t node, const std::string& cause);

    /// As NoteLost, unless the node has already given a cause.
    void NoteLostUnlessExplained(uint64_t id, uint32_t node, const std::string& cause);

    /// The packets that the node holds are lost with it.
    void NoteDeath(uint32_t node);

    bool IsOpen(uint64_t id) const;
    bool IsSource(uint64_t id, uint32_t node) const;

    /// The nodes at which copies of open packets can be.
    std::set<uint32_t> GetVisitedNodes() const;

    /// Forgets packets that have a fate, have not moved since the given time and wait in no buffer.
    void Settle(Time quietSince, const PacketIds& buffered);

    /// Ends the books, given the packets found in the network. Throws UnbalancedError.
    const Totals& Close(const PacketIds& found);

  private:
    struct Visit
    {
        uint32_t node;
        size_t previous; ///< Index of the visit that sent this copy.
        bool forwarded;
    };

    struct Record
    {
        size_t flow;
        Time sent;
        Time lastMoved;
        Time leftSource;
        std::vector<Visit> visits; ///< The last is the newest holder's.
        std::string cause;
        bool delivered;
    };

    Record* Find(uint64_t id);
    std::string DescribeMissing(const Record& record) const;

    std::vector<Flow> m_flows;
    std::vector<bool> m_dead;
    std::unordered_map<uint64_t, Record> m_open;
    Totals m_totals;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_LEDGER_H
