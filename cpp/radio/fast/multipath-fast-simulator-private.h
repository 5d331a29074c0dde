// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_FAST_SIMULATOR_PRIVATE_H
#define MULTIPATH_FAST_SIMULATOR_PRIVATE_H

#include "multipath-fast-compat-private.h"

#include "ns3/simulator-impl.h"

#include <deque>
#include <tuple>
#include <vector>

namespace ns3::multipath
{

/**
 * A single-threaded event loop that can also run events late, with the clock turned back.
 * That lets an idle radio put off its receptions until something depends on them.
 *
 * Events run in the order that DefaultSimulatorImpl gives them: by time, then in the order in
 * which they were scheduled. An event that is scheduled late takes the place it would have had.
 */
class FastSimulator : public SimulatorImpl
{
  public:
    /// An event's place in the order. Times are in time steps.
    struct Key
    {
        int64_t time;
        int64_t scheduledAt;
        uint64_t rank; ///< the serial, or within a reception the serial of its first event
        uint64_t serial;

        bool operator<(const Key& other) const
        {
            if (time != other.time)
            {
                return time < other.time;
            }
            return std::tie(scheduledAt, rank, serial) <
                   std::tie(other.scheduledAt, other.rank, other.serial);
        }
    };

    static TypeId GetTypeId();

    /// @return the first of `count` serials, for events that may be inserted later
    uint64_t ReserveSerials(uint64_t count);

    /**
     * Schedules an event at a given place, which may have passed: then call RunOverdue.
     * @param key the place
     * @param context the node
     * @param rankUntil what the event and its successors schedule before this time keeps its rank
     * @param event the event, which the simulator then owns
     */
    void Insert(const Key& key, uint32_t context, int64_t rankUntil, EventImpl* event);

    /// Runs the events whose place has passed, and those that they schedule into the past.
    void RunOverdue();

    /// Calls a function, which must not schedule anything, with the clock at an earlier time.
    template <class Function>
    void CallAt(int64_t time, Function function)
    {
        const int64_t now = m_current.key.time;
        m_current.key.time = time;
        function();
        m_current.key.time = now;
    }

    int64_t NowInSteps() const
    {
        return m_current.key.time;
    }

    void Destroy() override;
    bool IsFinished() const override;
    void Stop() override;
    StopEvent Stop(const Time& delay) override;
    EventId Schedule(const Time& delay, EventImpl* event) override;
    void ScheduleWithContext(uint32_t context, const Time& delay, EventImpl* event) override;
    EventId ScheduleNow(EventImpl* event) override;
    EventId ScheduleDestroy(EventImpl* event) override;
    void Remove(const EventId& id) override;
    void Cancel(const EventId& id) override;
    bool IsExpired(const EventId& id) const override;
    void Run() override;
    Time Now() const override;
    Time GetDelayLeft(const EventId& id) const override;
    Time GetMaximumSimulationTime() const override;
    void SetScheduler(ObjectFactory) override;
    uint32_t GetSystemId() const override;
    uint32_t GetContext() const override;
    uint64_t GetEventCount() const override;

  private:
    struct Entry
    {
        Key key;
        int64_t rankUntil;
        EventImpl* event;
        uint32_t context;
    };

    /// A heap with the first event on top.
    class Queue
    {
      public:
        ~Queue();

        bool IsEmpty() const
        {
            return m_heap.empty();
        }

        const Key& GetFirstKey() const
        {
            return m_heap.front().key;
        }

        void Push(const Entry& entry);
        Entry Pop();
        void Clear();

      private:
        /// Cancelled timers far in the future would pile up for ever.
        void DropCancelled();

        std::vector<Entry> m_heap;
        std::size_t m_sweepSize{4096};
    };

    void DoDispose() override;
    Key Enqueue(uint32_t context, const Time& delay, EventImpl* event);
    void Invoke(const Entry& entry);

    Queue m_soon; ///< frames come and go here without disturbing the many slow timers
    Queue m_later;
    Queue m_overdue;
    std::deque<EventId> m_atDestroy;

    Entry m_current{{0, 0, 0, 0}, 0, nullptr, UINT32_MAX};
    Key m_present{0, 0, 0, 0}; ///< the current key, but not turned back
    const EventImpl* m_presentEvent{nullptr};
    uint64_t m_nextSerial{1};
    uint64_t m_eventCount{0};
    bool m_stopped{false};
};

} // namespace ns3::multipath

#endif // MULTIPATH_FAST_SIMULATOR_PRIVATE_H
