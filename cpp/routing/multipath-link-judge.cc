// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-link-judge-private.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::multipath
{

namespace
{

/** A link is broken once a link that works would be silent for so long less often than this. */
constexpr double FALSE_BREAK_CHANCE = 1e-6;
/** The mean follows about this many of the latest frames. */
constexpr uint32_t FRAMES_REMEMBERED = 16;
/** With fewer attempts for a frame than this, the rate manager has settled on a link. */
constexpr double SETTLED_ATTEMPTS = 1.1;

bool
IsRecent(const std::optional<Time>& time)
{
    return time && Simulator::Now() - *time < Seconds(10);
}

} // namespace

void
LinkJudge::Attempts::Add(uint32_t attempts)
{
    frames = std::min(frames + 1, FRAMES_REMEMBERED);
    mean += (attempts - mean) / frames;
}

LinkJudge::LinkJudge(uint32_t retryLimit, uint32_t patience)
    : m_retryLimit(retryLimit),
      m_patience(patience)
{
}

void
LinkJudge::SetPatience(uint32_t patience)
{
    m_patience = patience;
}

void
LinkJudge::Forget()
{
    *this = LinkJudge(m_retryLimit, m_patience);
}

void
LinkJudge::NoteMessage(Mac48Address sender)
{
    m_links[sender].heard = Simulator::Now();
}

void
LinkJudge::NoteAnswer(Mac48Address receiver, bool isData)
{
    auto& link = m_links[receiver];
    if (isData)
    {
        link.attempts.Add(link.silence.all + 1);
        m_allLinks.Add(link.silence.all + 1);
    }
    link.silence = {};
    link.answered = Simulator::Now();
    if (link.broken)
    {
        link.falseBreaks = IsRecent(link.broken) ? link.falseBreaks + 1 : 0;
        link.broken.reset();
    }
}

uint32_t
LinkJudge::NoteSilence(Mac48Address receiver, Attempt attempt)
{
    auto& link = m_links[receiver];
    auto& silence = link.silence;
    if (attempt != Attempt::RTS && silence.rts > 0)
    {
        // It followed an RTS, so that one had an answer.
        link.answered = Simulator::Now();
    }
    if (attempt == Attempt::FAST)
    {
        silence.slowest -= std::exchange(silence.rts, 0);
    }
    else
    {
        ++silence.slowest;
        silence.rts += attempt == Attempt::RTS ? 1 : 0;
    }
    return ++silence.all;
}

bool
LinkJudge::IsSilent(Mac48Address receiver) const
{
    const auto link = m_links.find(receiver);
    return link != m_links.end() && link->second.silence.all > 0;
}

bool
LinkJudge::IsBroken(Mac48Address receiver) const
{
    const auto found = m_links.find(receiver);
    const Record link = found == m_links.end() ? Record() : found->second;
    if (m_patience == 1 || link.silence.slowest / m_retryLimit >= m_patience)
    {
        return true;
    }
    const double attempts = link.attempts.frames < FRAMES_REMEMBERED
                                ? std::max(link.attempts.mean, m_allLinks.mean)
                                : link.attempts.mean;
    // Collisions come in bursts, so their chance alone says too little.
    const uint32_t leastRounds = std::min(1 + link.falseBreaks, m_patience);
    return link.silence.all / m_retryLimit >= leastRounds && !IsSearching(link) &&
           std::pow(1 - 1 / attempts, link.silence.all) < FALSE_BREAK_CHANCE;
}

bool
LinkJudge::IsSearching(const Record& link) const
{
    const bool isSettled =
        link.attempts.frames == FRAMES_REMEMBERED && link.attempts.mean < SETTLED_ATTEMPTS;
    // A first search can take a thousand attempts. It is worth them for a neighbour that we hear.
    const bool isFirstSearch = link.attempts.frames == 0 && IsRecent(link.heard);
    if (isFirstSearch && IsRecent(link.answered))
    {
        // The link works both ways, and there is no record yet of how lossy it is.
        return true;
    }
    return !isSettled && 2 * link.silence.slowest < m_retryLimit &&
           (isFirstSearch || link.silence.all / m_retryLimit < m_patience);
}

void
LinkJudge::NoteBreak(Mac48Address receiver)
{
    auto& link = m_links[receiver];
    link.silence = {};
    link.broken = Simulator::Now();
}

} // namespace ns3::multipath
