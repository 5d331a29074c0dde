// SPDX-License-Identifier: GPL-2.0-only

#include "ledger.h"

#include "errors.h"
#include "text.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::multipath::scenario
{

namespace
{

constexpr auto NODE_DEAD = "node_dead";

} // namespace

Ledger::Ledger(std::vector<Flow> flows, uint32_t nodes)
    : m_flows(std::move(flows)),
      m_dead(nodes)
{
    m_totals.flows.resize(m_flows.size());
    m_totals.forwarded.resize(nodes);
}

void
Ledger::NoteSent(uint64_t id, size_t flow)
{
    ++m_totals.sent;
    ++m_totals.flows[flow].sent;
    const Time now = Simulator::Now();
    m_open[id] = {flow, now, now, now, {{m_flows[flow].source, 0, false}}, "", false};
}

void
Ledger::NoteHandedDown(uint64_t id, uint32_t node)
{
    Record* record = Find(id);
    if (record == nullptr || m_dead[node])
    {
        return;
    }
    record->lastMoved = Simulator::Now();
    auto& visits = record->visits;
    if (visits.back().node == node)
    {
        record->cause.clear();
    }
    const auto first = std::find_if(visits.begin(), visits.end(), [node](const Visit& visit) {
        return visit.node == node;
    });
    if (first == visits.begin())
    {
        record->leftSource = Simulator::Now();
    }
    else if (first != visits.end() && !first->forwarded)
    {
        first->forwarded = true;
        ++m_totals.forwarded[node];
    }
}

void
Ledger::NoteReceived(uint64_t id, uint32_t node, uint32_t sender)
{
    Record* record = Find(id);
    if (record == nullptr)
    {
        return;
    }
    size_t previous = record->visits.size() - 1;
    while (previous > 0 && record->visits[previous].node != sender)
    {
        --previous;
    }
    record->visits.push_back({node, previous, false});
    record->lastMoved = Simulator::Now();
    record->cause = m_dead[node] ? NODE_DEAD : "";
}

std::optional<Ledger::Delivery>
Ledger::NoteDelivered(uint64_t id)
{
    Record* record = Find(id);
    if (record == nullptr)
    {
        throw UnbalancedError("a packet arrived after its fate had been booked");
    }
    if (record->delivered)
    {
        return std::nullopt;
    }
    record->delivered = true;
    Delivery delivery{{}, record->leftSource};
    for (size_t i = record->visits.size() - 1; i > 0; i = record->visits[i].previous)
    {
        delivery.path.push_back(record->visits[i].node);
    }
    delivery.path.push_back(m_flows[record->flow].source);
    std::reverse(delivery.path.begin(), delivery.path.end());

    ++m_totals.delivered;
    ++m_totals.flows[record->flow].delivered;
    m_totals.delaySumS += (Simulator::Now() - record->sent).GetSeconds();
    m_totals.hopSum += delivery.path.size() - 1;
    return delivery;
}

void
Ledger::NoteLost(uint64_t id, uint32_t node, const std::string& cause)
{
    Record* record = Find(id);
    // A node that gives up on a packet which its neighbour did receive has lost nothing.
    if (record == nullptr || record->visits.back().node != node)
    {
        return;
    }
    if (!m_dead[node])
    {
        record->cause = cause;
    }
    else if (record->cause.empty())
    {
        record->cause = NODE_DEAD;
    }
}

void
Ledger::NoteLostUnlessExplained(uint64_t id, uint32_t node, const std::string& cause)
{
    const Record* record = Find(id);
    if (record != nullptr && record->cause.empty())
    {
        NoteLost(id, node, cause);
    }
}

void
Ledger::NoteDeath(uint32_t node)
{
    m_dead[node] = true;
    for (const auto& entry : m_open)
    {
        NoteLost(entry.first, node, NODE_DEAD);
    }
}

bool
Ledger::IsOpen(uint64_t id) const
{
    return m_open.count(id) != 0;
}

bool
Ledger::IsSource(uint64_t id, uint32_t node) const
{
    const auto found = m_open.find(id);
    return found != m_open.end() && m_flows[found->second.flow].source == node;
}

std::set<uint32_t>
Ledger::GetVisitedNodes() const
{
    std::set<uint32_t> nodes;
    for (const auto& entry : m_open)
    {
        for (const auto& visit : entry.second.visits)
        {
            nodes.insert(visit.node);
        }
    }
    return nodes;
}

void
Ledger::Settle(Time quietSince, const PacketIds& buffered)
{
    for (auto entry = m_open.begin(); entry != m_open.end();)
    {
        const Record& record = entry->second;
        if (record.lastMoved > quietSince || buffered.count(entry->first) != 0 ||
            (!record.delivered && record.cause.empty()))
        {
            ++entry;
            continue;
        }
        if (!record.delivered)
        {
            ++m_totals.drops[record.cause];
        }
        entry = m_open.erase(entry);
    }
}

const Ledger::Totals&
Ledger::Close(const PacketIds& found)
{
    for (const uint64_t id : found)
    {
        const Record* record = Find(id);
        if (record != nullptr && !record->delivered)
        {
            ++m_totals.inFlight;
        }
    }
    Settle(Time::Max(), found);

    uint64_t dropped = 0;
    for (const auto& entry : m_totals.drops)
    {
        dropped += entry.second;
    }
    if (m_totals.sent == m_totals.delivered + dropped + m_totals.inFlight)
    {
        return m_totals;
    }
    std::string message = std::to_string(m_totals.sent) + " sent, but " +
                          std::to_string(m_totals.delivered) + " delivered, " +
                          std::to_string(dropped) + " dropped and " +
                          std::to_string(m_totals.inFlight) + " in flight";
    const std::map<uint64_t, Record> inOrder(m_open.begin(), m_open.end());
    const auto missing = std::find_if(inOrder.begin(), inOrder.end(), [&](const auto& entry) {
        return found.count(entry.first) == 0;
    });
    if (missing != inOrder.end())
    {
        message += DescribeMissing(missing->second);
    }
    throw UnbalancedError(message);
}

Ledger::Record*
Ledger::Find(uint64_t id)
{
    const auto found = m_open.find(id);
    return found == m_open.end() ? nullptr : &found->second;
}

std::string
Ledger::DescribeMissing(const Record& record) const
{
    const Flow& flow = m_flows[record.flow];
    return "; the first missing packet, of flow " + std::to_string(flow.source) + ":" +
           std::to_string(flow.destination) + ", was last seen at node " +
           std::to_string(record.visits.back().node) + " at " +
           FormatNumber(record.lastMoved.GetSeconds()) + " s";
}

} // namespace ns3::multipath::scenario
