// SPDX-License-Identifier: GPL-2.0-only

#include "routing-watch.h"

#include "ns3/dsr-routing.h"

namespace ns3::multipath::scenario
{

/// The packets in the buffers of one node's DSR, control messages among them.
PacketIds FindInDsr(dsr::DsrRouting& routing);

/**
 * DSR neither shows its buffers nor reports what it drops from them. An explicit instantiation may
 * name private members, so this reads them; if ns-3 renames one, this stops compiling.
 */
template <auto sendBuffer, auto maintenance, auto maintained, auto queues>
struct DsrInsider
{
    friend PacketIds FindInDsr(dsr::DsrRouting& routing)
    {
        return Find(routing);
    }

    static PacketIds Find(dsr::DsrRouting& routing)
    {
        PacketIds found;
        for (const auto& entry : (routing.*sendBuffer).GetBuffer())
        {
            found.push_back(entry.GetPacket()->GetUid());
        }
        for (const auto& entry : routing.*maintenance.*maintained)
        {
            // An expired entry may stay, but is never sent.
            if (!entry.GetExpireTime().IsStrictlyNegative())
            {
                found.push_back(entry.GetPacket()->GetUid());
            }
        }
        for (const auto& queue : routing.*queues)
        {
            for (const auto& entry : queue.second->GetQueue())
            {
                found.push_back(entry.GetPacket()->GetUid());
            }
        }
        return found;
    }
};

template struct DsrInsider<&dsr::DsrRouting::m_sendBuffer,
                           &dsr::DsrRouting::m_maintainBuffer,
                           &dsr::DsrMaintainBuffer::m_maintainBuffer,
                           &dsr::DsrRouting::m_priorityQueue>;

namespace
{

/// The ledger books a packet that DSR took, and that is not found here, as "dsr_unexplained".
class DsrWatch : public RoutingWatch
{
  public:
    DsrWatch(const Network& network, rs::Run& run)
        : m_network(network),
          m_run(run)
    {
    }

    void FindBuffered(PacketIds& found) override
    {
        for (uint32_t node = 0; node < m_network.GetSize(); ++node)
        {
            for (const uint64_t id :
                 FindInDsr(*m_network.GetNode(node)->GetObject<dsr::DsrRouting>()))
            {
                if (m_network.IsAlive(node))
                {
                    found.push_back(id);
                }
                else
                {
                    m_run.lost(GetNowNs(), id, node, rs::Cause::NodeDead);
                }
            }
        }
    }

    bool Discovers() const override
    {
        return false;
    }

  private:
    const Network& m_network;
    rs::Run& m_run;
};

} // namespace

std::unique_ptr<RoutingWatch>
WatchDsr(const Network& network, rs::Run& run)
{
    return std::make_unique<DsrWatch>(network, run);
}

} // namespace ns3::multipath::scenario
