// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_FRAME_WATCH_PRIVATE_H
#define MULTIPATH_FRAME_WATCH_PRIVATE_H

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-mac-compat-private.h"

#include <functional>
#include <map>

namespace ns3::multipath
{

/** Reports each packet that the MAC has queued for one receiver, when it is done with it. */
class FrameWatch : public SimpleRefCount<FrameWatch>
{
  public:
    using Report = std::function<void(Mac48Address receiver, bool isAcknowledged, Time took)>;

    /** The MAC keeps the watch alive. */
    static Ptr<FrameWatch> Start(Ptr<WifiMac> mac, Report report)
    {
        auto watch = Create<FrameWatch>();
        watch->m_report = std::move(report);
        for (const auto& queue : GetMacQueues(mac))
        {
            ConnectTrace(*queue, "Enqueue", MakeCallback(&FrameWatch::OnQueued, watch));
        }
        ConnectTrace(*mac, "AckedMpdu", MakeCallback(&FrameWatch::OnAcknowledged, watch));
        ConnectTrace(*mac, "DroppedMpdu", MakeCallback(&FrameWatch::OnDropped, watch));
        return watch;
    }

    /** For a frame that is given up with no trace of the MAC. */
    void NoteLost(const Mpdu& mpdu)
    {
        End(mpdu, false);
    }

  private:
    void OnQueued(Ptr<const Mpdu> mpdu)
    {
        if (const auto& header = mpdu->GetHeader();
            header.HasData() && !header.GetAddr1().IsGroup() && !IsAggregate(*mpdu))
        {
            m_queuedAt.emplace(mpdu->GetPacket(), Simulator::Now());
        }
        if (m_queuedAt.size() > m_sweepAbove)
        {
            Sweep();
        }
    }

    /** Frames that are taken back untried never end. Nobody else holds their packets. */
    void Sweep()
    {
        for (auto entry = m_queuedAt.begin(); entry != m_queuedAt.end();)
        {
            const bool isGone = entry->first->GetReferenceCount() == 1;
            entry = isGone ? m_queuedAt.erase(entry) : std::next(entry);
        }
        m_sweepAbove = 2 * m_queuedAt.size();
    }

    void OnAcknowledged(Ptr<const Mpdu> mpdu)
    {
        End(*mpdu, true);
    }

    void OnDropped(WifiMacDropReason /* reason */, Ptr<const Mpdu> mpdu)
    {
        NoteLost(*mpdu);
    }

    void End(const Mpdu& mpdu, bool isAcknowledged)
    {
        for (const auto& msdu : GetMsdus(mpdu))
        {
            if (const auto queued = m_queuedAt.extract(msdu))
            {
                m_report(mpdu.GetHeader().GetAddr1(),
                         isAcknowledged,
                         Simulator::Now() - queued.mapped());
            }
        }
    }

    Report m_report;
    /** Not by uid, which the segments of one write share, as do the fragments of a datagram. */
    std::map<Ptr<const Packet>, Time> m_queuedAt;
    size_t m_sweepAbove{0};
};

} // namespace ns3::multipath

#endif // MULTIPATH_FRAME_WATCH_PRIVATE_H
