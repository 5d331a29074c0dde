// SPDX-License-Identifier: GPL-2.0-only

// What a FastPhy does with the signals it is offered.

#include "multipath-fast-channel-private.h"
#include "multipath-fast-phy-private.h"
#include "multipath-fast-simulator-private.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3::multipath
{
namespace
{

/// ns-3's receiver draws once for the PHY header and once for the payload, even if it cannot fail.
constexpr uint32_t DRAWS_PER_FRAME = 2;

/// Thermal noise in the 20 MHz over which ns-3 measures DSSS.
constexpr double THERMAL_NOISE_DBM = -100.9669;

} // namespace

bool
FastPhy::IsAddressed(const Addressing& frame) const
{
    return frame.isForGroup || frame.receiver == m_address;
}

bool
FastPhy::IsWanted(const Addressing& frame) const
{
    return IsAddressed(frame) || (frame.isData && m_exchanges->IsPromisc());
}

void
FastPhy::Offer(Signal&& signal)
{
    if (m_retired && !m_traced)
    {
        return;
    }
    if (!m_dozing && CanDoze(signal.frame->sentAt))
    {
        m_dozing = true;
        m_backoffDone = GetBackoffSlots(*m_txop) == 0;
    }
    if (m_dozing)
    {
        signal.frame->isOrdinary ? SettleFinished(true) : CatchUp();
    }
    m_dozing ? Note(std::move(signal)) : ScheduleArrival(signal);
}

void
FastPhy::Note(Signal&& signal)
{
    const Frame& frame = *signal.frame;
    if (signal.isDecodable && IsWanted(frame))
    {
        // Just ahead of where ns-3's receiver would end the frame.
        m_simulator->Insert(
            {signal.end, signal.start + frame.headerDuration, signal.serial, signal.serial},
            m_nodeId,
            0,
            MakeEvent(&FastPhy::FinishReception, this, signal.serial));
    }
    auto place = m_noted.end();
    while (place != m_noted.begin() && std::prev(place)->start > signal.start)
    {
        --place;
    }
    m_noted.insert(place, std::move(signal));
}

void
FastPhy::Forget(std::size_t count)
{
    m_noted.erase(m_noted.begin(), m_noted.begin() + count);
}

void
FastPhy::SettleFinished(bool staleOnly)
{
    const int64_t now = m_simulator->NowInSteps();
    while (!m_noted.empty())
    {
        const Episode episode = GetFirstEpisode();
        const bool isStale = episode.effectEnd < now;
        const bool isDelivered = m_noted.front().isDelivered;
        if (staleOnly ? !isStale : episode.end >= now && !isDelivered)
        {
            return;
        }
        const bool mattersToMac = !m_stopped && !(isStale && m_backoffDone);
        if (episode.hasRts && mattersToMac && !(episode.isPlain && IsRtsFollowed()))
        {
            m_dozing = false;
            return Replay(m_noted.size());
        }
        const auto frames =
            episode.isPlain || !mattersToMac ? CountReceptions(episode) : std::nullopt;
        if (!frames)
        {
            Replay(episode.size);
            if (!IsReceiverAtRest())
            {
                m_dozing = false;
                return Replay(m_noted.size());
            }
            continue;
        }
        if (!isDelivered)
        {
            Skip(episode, *frames);
        }
        if (mattersToMac)
        {
            TellMac(episode);
        }
        Forget(episode.size);
    }
}

void
FastPhy::Skip(const Episode& episode, uint32_t receptions)
{
    m_skippedDraws += receptions * DRAWS_PER_FRAME;
    for (SkippedFrameListener* listener : m_listeners)
    {
        listener->NotifySensed(m_noted.front().start, episode.end);
    }
}

void
FastPhy::TellMac(const Episode& episode)
{
    const Signal& first = m_noted.front();
    if (!first.isDecodable || !m_backoffDone)
    {
        const int64_t detected = first.start + m_detectionTime;
        m_simulator->CallAt(detected,
                            [&] { SwitchToCcaBusy(*m_state, TimeStep(episode.end - detected)); });
        m_backoffDone = m_backoffDone || GetBackoffSlots(*m_txop) == 0;
    }
    if (first.isDecodable)
    {
        const int64_t payload = first.start + first.frame->headerDuration;
        m_simulator->CallAt(payload, [&] { m_state->SwitchToRx(TimeStep(first.end - payload)); });
        if (first.end < m_simulator->NowInSteps() && first.frame->nav > 0)
        {
            // It is for somebody else, so this only sets the NAV.
            m_simulator->CallAt(first.end, [&] { PassUp(first); });
        }
    }
}

void
FastPhy::PassUp(const Signal& signal)
{
    const Frame& frame = *signal.frame;
    RxSignalInfo quality{};
    quality.rssi = m_fastChannel->GetRxPowerDbm(frame.origin, signal.position);
    quality.snr = DbToRatio(quality.rssi - THERMAL_NOISE_DBM - LinkBudget::NOISE_FIGURE_DB);
    if (frame.isData && IsWanted(frame))
    {
        // For those who connect past the watched traces, and so want only what the MAC gets.
        static const std::vector<bool> received{true};
        const SignalNoiseDbm strength{WToDbm(DbmToW(quality.rssi)),
                                      THERMAL_NOISE_DBM + LinkBudget::NOISE_FIGURE_DB};
        NotifyMonitorSniffRx(frame.psdu, GetFrequency(), frame.txVector, strength, received);
        RestoreSequence(frame.sender, frame.msdu);
    }
    DeliverPsdu(*m_exchanges,
                IsAddressed(frame) ? frame.psdu : frame.forBystanders,
                quality,
                frame.txVector);
}

void
FastPhy::FinishReception(uint64_t serial)
{
    const auto isIt = [serial](const Signal& signal) { return signal.serial == serial; };
    if (std::none_of(m_noted.begin(), m_noted.end(), isIt))
    {
        return; // ns-3's receiver has it
    }
    SettleFinished(false);
    if (!m_dozing)
    {
        return;
    }
    const Episode episode = GetFirstEpisode();
    if (!episode.isPlain)
    {
        return CatchUp();
    }
    Skip(episode, 1);
    // A copy, as the signal is forgotten if the node answers at once.
    const Ptr<const Frame> frame = m_noted.front().frame;
    if (IsAddressed(*frame))
    {
        for (SkippedFrameListener* listener : m_listeners)
        {
            listener->NotifyAddressed(frame->psdu->GetHeader(0), frame->duration);
        }
    }
    m_noted.front().isDelivered = true;
    if (frame->isForGroup && TakeShortcut(frame->sender, *frame->msdu, frame->sequence))
    {
        return;
    }
    TellMac(episode);
    const Signal signal = std::move(m_noted.front());
    Forget(1);
    if (frame->receiver == m_address)
    {
        // The MAC will send an ACK or a CTS.
        m_busyUntil = signal.end + m_sifsTime;
        CatchUp();
    }
    PassUp(signal);
}

void
FastPhy::CatchUp()
{
    if (m_dozing)
    {
        m_dozing = false;
        SettleFinished(false);
        Replay(m_noted.size());
    }
}

void
FastPhy::ReportSignals()
{
    if (!m_noted.empty() && !m_noted.back().isDelivered)
    {
        CatchUp();
    }
}

void
FastPhy::Replay(std::size_t count)
{
    if (count == 0)
    {
        return;
    }
    for (std::size_t i = 0; i < count; ++i)
    {
        ScheduleArrival(m_noted[i]);
    }
    Forget(count);
    m_simulator->RunOverdue();
}

void
FastPhy::ScheduleArrival(const Signal& signal)
{
    for (; m_skippedDraws > 0; --m_skippedDraws)
    {
        m_random->GetValue();
    }
    const Frame& frame = *signal.frame;
    // The MAC may go on after the frame: it answers, or waits whether anything follows an RTS.
    const int64_t timer = frame.isRts && signal.isDecodable ? 2 * m_eifsTime : 0;
    const int64_t ordinary = frame.receiver == m_address ? m_sifsTime : timer;
    const int64_t aftermath = frame.isOrdinary ? ordinary : frame.nav + m_eifsTime;
    m_busyUntil = std::max(m_busyUntil, signal.end + aftermath);
    m_signalsEnd = std::max(m_signalsEnd, signal.end);
    m_sentOverSignal = m_sentOverSignal && !(signal.start > m_txEnd && frame.isOrdinary);

    EventImpl* arrival = MakeEvent(&FastPhy::Arrive,
                                   this,
                                   CopyForReceiver(frame.ppdu),
                                   m_fastChannel->GetRxPowerDbm(frame.origin, signal.position),
                                   frame.duration);
    if (m_simulator)
    {
        m_simulator->Insert({signal.start, frame.sentAt, signal.serial, signal.serial},
                            m_nodeId,
                            signal.end,
                            arrival);
    }
    else
    {
        Simulator::ScheduleWithContext(m_nodeId, TimeStep(signal.start - frame.sentAt), arrival);
    }
}

void
FastPhy::Arrive(ReceivedPpdu ppdu, double powerDbm, int64_t duration)
{
    if (RECEPTION_STARTS_IN_OWN_EVENT)
    {
        Simulator::ScheduleNow(&FastPhy::StartReception, this, ppdu, powerDbm, duration);
    }
    else
    {
        StartReception(ppdu, powerDbm, duration);
    }
}

void
FastPhy::StartReception(ReceivedPpdu ppdu, double powerDbm, int64_t duration)
{
    RxPowerWattPerChannelBand power;
    power.insert({GetBand(0), DbmToW(powerDbm)});
    StartReceivePreamble(ppdu, power, TimeStep(duration));
}

} // namespace ns3::multipath
