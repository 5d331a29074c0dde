// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-fast-simulator-private.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(FastSimulator);

namespace
{

/// 3 ms at ns-3's usual resolution: a long frame. It affects only the speed.
constexpr int64_t SOON_STEPS = 3000000;

/// ns-3 gives the uids below this a meaning.
constexpr uint32_t FIRST_UID = 4;

constexpr auto RUNS_LATER = [](const auto& a, const auto& b) { return b.key < a.key; };

uint32_t
ToUid(uint64_t serial)
{
    return FIRST_UID + serial % (UINT32_MAX - FIRST_UID);
}

} // namespace

FastSimulator::Queue::~Queue()
{
    Clear();
}

void
FastSimulator::Queue::Push(const Entry& entry)
{
    if (m_heap.size() >= m_sweepSize)
    {
        DropCancelled();
    }
    m_heap.push_back(entry);
    std::push_heap(m_heap.begin(), m_heap.end(), RUNS_LATER);
}

FastSimulator::Entry
FastSimulator::Queue::Pop()
{
    std::pop_heap(m_heap.begin(), m_heap.end(), RUNS_LATER);
    const Entry entry = m_heap.back();
    m_heap.pop_back();
    return entry;
}

void
FastSimulator::Queue::Clear()
{
    while (!m_heap.empty())
    {
        EventImpl* event = m_heap.back().event;
        m_heap.pop_back();
        event->Cancel();
        event->Unref();
    }
}

void
FastSimulator::Queue::DropCancelled()
{
    const auto cancelled = std::partition(m_heap.begin(), m_heap.end(), [](const Entry& entry) {
        return !entry.event->IsCancelled();
    });
    const std::vector<Entry> dropped(cancelled, m_heap.end());
    m_heap.erase(cancelled, m_heap.end());
    std::make_heap(m_heap.begin(), m_heap.end(), RUNS_LATER);
    m_sweepSize = std::max(m_sweepSize, 2 * m_heap.size());
    // Last, because a destructor may schedule.
    for (const Entry& entry : dropped)
    {
        entry.event->Unref();
    }
}

TypeId
FastSimulator::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::multipath::FastSimulator")
                                  .SetParent<SimulatorImpl>()
                                  .SetGroupName("ManetMultipath")
                                  .AddConstructor<FastSimulator>();
    return tid;
}

void
FastSimulator::DoDispose()
{
    m_soon.Clear();
    m_later.Clear();
    SimulatorImpl::DoDispose();
}

uint64_t
FastSimulator::ReserveSerials(uint64_t count)
{
    m_nextSerial += count;
    return m_nextSerial - count;
}

void
FastSimulator::Insert(const Key& key, uint32_t context, int64_t rankUntil, EventImpl* event)
{
    Queue& coming = key.time - m_present.time < SOON_STEPS ? m_soon : m_later;
    (key < m_present ? m_overdue : coming).Push({key, rankUntil, event, context});
}

FastSimulator::Key
FastSimulator::Enqueue(uint32_t context, const Time& delay, EventImpl* event)
{
    NS_ABORT_MSG_IF(delay.IsStrictlyNegative(), "An event was scheduled with a negative delay");
    const int64_t now = m_current.key.time;
    const uint64_t serial = m_nextSerial++;
    const bool keepsRank = now < m_current.rankUntil;
    const Key key{now + std::min(delay.GetTimeStep(), INT64_MAX - now),
                  now,
                  keepsRank ? m_current.key.rank : serial,
                  serial};
    Insert(key, context, m_current.rankUntil, event);
    return key;
}

void
FastSimulator::Invoke(const Entry& entry)
{
    m_current = entry;
    ++m_eventCount;
    entry.event->Invoke();
    // With a clock that can go back, only the event itself can tell that it has run.
    entry.event->Cancel();
    m_current.event = nullptr;
    m_current.rankUntil = 0;
    entry.event->Unref();
}

void
FastSimulator::Run()
{
    m_stopped = false;
    while (!IsFinished())
    {
        const bool soon = m_later.IsEmpty() ||
                          (!m_soon.IsEmpty() && m_soon.GetFirstKey() < m_later.GetFirstKey());
        const Entry entry = (soon ? m_soon : m_later).Pop();
        m_present = entry.key;
        Invoke(entry);
    }
}

void
FastSimulator::RunOverdue()
{
    const Entry present = m_current;
    m_presentEvent = present.event;
    while (!m_overdue.IsEmpty())
    {
        Invoke(m_overdue.Pop());
    }
    m_presentEvent = nullptr;
    m_current = present;
}

void
FastSimulator::Destroy()
{
    while (!m_atDestroy.empty())
    {
        const EventId id = m_atDestroy.front();
        m_atDestroy.pop_front();
        m_current.event = id.PeekEventImpl();
        id.PeekEventImpl()->Invoke();
        id.PeekEventImpl()->Cancel();
        m_current.event = nullptr;
    }
}

bool
FastSimulator::IsFinished() const
{
    return m_stopped || (m_soon.IsEmpty() && m_later.IsEmpty());
}

void
FastSimulator::Stop()
{
    m_stopped = true;
}

StopEvent
FastSimulator::Stop(const Time& delay)
{
    return static_cast<StopEvent>(
        Simulator::Schedule(delay, static_cast<void (*)()>(&Simulator::Stop)));
}

EventId
FastSimulator::Schedule(const Time& delay, EventImpl* event)
{
    const Key key = Enqueue(m_current.context, delay, event);
    return {event, static_cast<uint64_t>(key.time), m_current.context, ToUid(key.serial)};
}

void
FastSimulator::ScheduleWithContext(uint32_t context, const Time& delay, EventImpl* event)
{
    Enqueue(context, delay, event);
}

EventId
FastSimulator::ScheduleNow(EventImpl* event)
{
    return Schedule(Time(0), event);
}

EventId
FastSimulator::ScheduleDestroy(EventImpl* event)
{
    return m_atDestroy.emplace_back(Ptr<EventImpl>(event, false),
                                    m_current.key.time,
                                    UINT32_MAX,
                                    ToUid(m_nextSerial++));
}

void
FastSimulator::Remove(const EventId& id)
{
    Cancel(id);
}

void
FastSimulator::Cancel(const EventId& id)
{
    if (EventImpl* event = id.PeekEventImpl())
    {
        event->Cancel();
    }
}

bool
FastSimulator::IsExpired(const EventId& id) const
{
    EventImpl* event = id.PeekEventImpl();
    return !event || event == m_current.event || event == m_presentEvent || event->IsCancelled();
}

Time
FastSimulator::Now() const
{
    return TimeStep(m_current.key.time);
}

Time
FastSimulator::GetDelayLeft(const EventId& id) const
{
    return TimeStep(IsExpired(id) ? 0 : id.GetTs() - m_current.key.time);
}

Time
FastSimulator::GetMaximumSimulationTime() const
{
    return TimeStep(INT64_MAX);
}

void
FastSimulator::SetScheduler(ObjectFactory)
{
}

uint32_t
FastSimulator::GetSystemId() const
{
    return 0;
}

uint32_t
FastSimulator::GetContext() const
{
    return m_current.context;
}

uint64_t
FastSimulator::GetEventCount() const
{
    return m_eventCount;
}

} // namespace ns3::multipath
