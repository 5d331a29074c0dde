// SPDX-License-Identifier: GPL-2.0-only

// What a dozing FastPhy can tell about its noted signals without ns-3's receiver.

#include "multipath-fast-channel-private.h"
#include "multipath-fast-phy-private.h"
#include "multipath-fast-simulator-private.h"

#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3::multipath
{

FastPhy::Episode
FastPhy::GetFirstEpisode() const
{
    const Signal& first = m_noted.front();
    Episode episode{1, first.end, 0, true, first.isDecodable && first.frame->isRts};
    bool isAnyDecodable = first.isDecodable;
    int64_t nav = first.frame->nav;
    for (; episode.size < m_noted.size(); ++episode.size)
    {
        const Signal& next = m_noted[episode.size];
        if (next.start > episode.end || first.isDelivered)
        {
            break;
        }
        isAnyDecodable = isAnyDecodable || next.isDecodable;
        // Preambles that arrive together compete, which delays the sensing of the first.
        episode.isPlain = episode.isPlain && !isAnyDecodable &&
                          next.start - m_noted[episode.size - 1].start > m_detectionTime;
        episode.hasRts = episode.hasRts || (next.isDecodable && next.frame->isRts);
        episode.end = std::max(episode.end, next.end);
        nav = std::max(nav, next.frame->nav);
    }
    episode.effectEnd = episode.end + (isAnyDecodable ? nav + m_eifsTime : m_difsTime);
    return episode;
}

std::optional<uint32_t>
FastPhy::CountReceptions(const Episode& episode) const
{
    if (episode.isPlain)
    {
        return m_noted.front().isDecodable ? 1 : 0;
    }
    const auto paysForSensing = [](auto* listener) { return listener->PaysForSensing(); };
    if (std::any_of(m_listeners.begin(), m_listeners.end(), paysForSensing))
    {
        return std::nullopt;
    }
    uint32_t count = 0;
    int64_t heldUntil = -1;
    for (std::size_t i = 0; i < episode.size; ++i)
    {
        const Signal& signal = m_noted[i];
        if (signal.isDecodable && signal.start >= heldUntil)
        {
            if (signal.start == heldUntil || !HasClearHeader(signal, episode))
            {
                return std::nullopt;
            }
            heldUntil = signal.end;
            ++count;
        }
    }
    return count;
}

bool
FastPhy::HasClearHeader(const Signal& signal, const Episode& episode) const
{
    const auto watts = [this](const Signal& any) {
        return DbmToW(m_fastChannel->GetRxPowerDbm(any.frame->origin, any.position));
    };
    double interferenceW = 0;
    for (std::size_t i = 0; i < episode.size; ++i)
    {
        const Signal& other = m_noted[i];
        if (&other != &signal && other.end >= signal.start &&
            other.start <= signal.start + signal.frame->headerDuration)
        {
            if (std::abs(other.start - signal.start) <= m_detectionTime)
            {
                return false;
            }
            interferenceW += watts(other);
        }
    }
    return watts(signal) > DbToRatio(CLEAR_HEADER_DB) * interferenceW;
}

bool
FastPhy::IsRtsFollowed() const
{
    const Signal& rts = m_noted.front();
    const int64_t header = rts.frame->headerDuration;
    // A CTS has 14 bytes to the 20 of an RTS, and is not sent faster.
    const int64_t ctsTime = header + (rts.frame->duration - header) * 14 / 20;
    const int64_t resetTime =
        rts.end + 2 * (m_sifsTime + GetSlot().GetTimeStep()) + ctsTime + header;
    int64_t busyUntil = rts.end;
    for (auto next = m_noted.begin() + 1; next != m_noted.end(); ++next)
    {
        const int64_t payload = next->start + next->frame->headerDuration;
        if (payload >= std::min(m_simulator->NowInSteps(), resetTime))
        {
            return false;
        }
        if (next->isDecodable && next->start > busyUntil &&
            (next + 1 == m_noted.end() || (next + 1)->start > payload))
        {
            return true;
        }
        busyUntil = std::max(busyUntil, next->end);
    }
    return false;
}

} // namespace ns3::multipath
