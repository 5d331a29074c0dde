// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "../energy/multipath-frame-energy-model-private.h"
#include "multipath-routing-core-private.h"

#include "ns3/fatal-impl.h"
#include "ns3/log.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iomanip>
#include <limits>
#include <sstream>
#include <stdexcept>

namespace ns3::multipath
{

// INFO shows the core's decisions, and LOGIC every event that it is given, exactly.
NS_LOG_COMPONENT_DEFINE("MultipathRoutingProtocol");

namespace
{

constexpr uint64_t NEVER = std::numeric_limits<uint64_t>::max();

std::vector<manet::Setting>
Flatten(const Settings& settings)
{
    std::vector<manet::Setting> list;
    for (const auto& [name, value] : settings)
    {
        list.push_back({name, value});
    }
    return list;
}

[[maybe_unused]] std::string
ToReplayLine(uint64_t now,
             const manet::NodeState& node,
             const manet::Event& event,
             const Bytes& bytes)
{
    std::ostringstream line;
    line << now << ' ' << static_cast<int>(event.kind) << ' ' << event.peer << ' ' << +event.ttl
         << ' ' << event.handle << ' ' << event.source << ' ' << event.destination << ' '
         << node.has_battery << std::setprecision(std::numeric_limits<double>::max_digits10) << ' '
         << node.remaining_j << ' ' << node.capacity_j;
    for (const auto& vector : {node.position, node.velocity})
    {
        line << ' ' << vector[0] << ' ' << vector[1] << ' ' << vector[2];
    }
    line << " x" << std::hex << std::setfill('0');
    for (const auto byte : bytes)
    {
        line << std::setw(2) << +byte;
    }
    line << std::dec << ' ' << node.queue_length << ' ' << event.rssi_dbm;
    return line.str();
}

/** Ends the program if the protocol fails. An abort would look like a fault of ns-3. */
template <class Work>
auto
CallProtocol(const Ptr<Node>& node, const Work& work)
{
    try
    {
        return work();
    }
    catch (const std::exception& error)
    {
        std::cout.flush();
        std::cerr << "manet-multipath: error: " << error.what() << " (";
        if (node)
        {
            std::cerr << "node " << node->GetId() << ", ";
        }
        std::cerr << "at " << Simulator::Now().GetSeconds() << " s)" << std::endl;
        FatalImpl::FlushStreams();
        std::_Exit(EXIT_FAILURE);
    }
}

} // namespace

std::string
Core::FindProtocol(const std::string& spelling)
{
    const Bytes bytes(spelling.begin(), spelling.end());
    return std::string(manet::find_protocol({bytes.data(), bytes.size()}));
}

rust::Box<manet::Router>
Core::MakeRouter(const std::string& protocol, const Settings& settings, uint64_t seed)
{
    const auto list = Flatten(settings);
    try
    {
        return manet::new_router(protocol, {list.data(), list.size()}, seed);
    }
    catch (const std::exception& error)
    {
        throw std::invalid_argument(protocol + ": " + error.what());
    }
}

void
Core::WarnOfSettings(const manet::Router& router)
{
    for (const auto& warning : router.setting_warnings())
    {
        WarnOnce(std::string(warning));
    }
}

Core::Core(rust::Box<manet::Router> router)
    : m_router(std::move(router)),
      m_wakeTime(NEVER),
      m_idleBelow(m_router->idle_below()),
      m_usesMotion(m_router->uses_motion()),
      m_usesRadio(m_router->uses_radio())
{
}

void
Core::Start(Ptr<Node> node, CoreListener& listener)
{
    m_node = node;
    m_listener = &listener;
    m_gauge.Attach(node, MakeCallback(&Core::Wake, this), MakeCallback(&Core::Revive, this));
}

bool
Core::Reconfigure(const Settings& settings)
{
    const auto list = Flatten(settings);
    try
    {
        m_router->reconfigure(GetNowNs(), {list.data(), list.size()});
        m_idleBelow = m_router->idle_below();
        m_idleCheck.Cancel();
        if (m_node)
        {
            CheckIdling();
        }
        return true;
    }
    catch (const std::exception& error)
    {
        WarnOnce(error.what());
        return false;
    }
}

void
Core::NoteSilentLink()
{
    CallProtocol(m_node, [this] { m_router->note_silent_link(GetNowNs()); });
}

void
Core::TurnBlackhole()
{
    m_router->turn_blackhole();
}

void
Core::Revive()
{
    CallProtocol(m_node, [this] { m_router->revive(); });
    m_listener->OnRevived();
}

void
Core::Dispose()
{
    m_wake.Cancel();
    m_idleCheck.Cancel();
    m_gauge.Detach();
    m_node = nullptr;
}

Ipv4Address
Core::PeekNextHop(Ipv4Address source, Ipv4Address destination) const
{
    return Ipv4Address(CallProtocol(m_node, [&] {
        return m_router->peek_next_hop(GetNowNs(), source.Get(), destination.Get());
    }));
}

const manet::Router&
Core::GetRouter() const
{
    return *m_router;
}

bool
Core::UsesRadio() const
{
    return m_usesRadio;
}

void
Core::CheckIdling()
{
    if (const auto reading = m_gauge.Read())
    {
        UpdateIdling(*reading);
    }
}

void
Core::UpdateIdling(const BatteryGauge::Reading& reading)
{
    const double spareJ = reading.remainingJ - m_idleBelow * reading.capacityJ;
    if (m_idling != (spareJ < 0))
    {
        m_idling = !m_idling;
        FrameEnergyModel::SetIdling(m_node, m_idling);
    }
    // A node that only overhears has no routing event at which it would notice.
    if (!m_idling && m_idleBelow > 0 && m_idleCheck.IsExpired())
    {
        const double soonestS = spareJ / FrameEnergyModel::GetPeakPower(m_node);
        if (soonestS < INFINITY)
        {
            const Time wait = Seconds(std::clamp(soonestS, 0.02, 100.0));
            m_idleCheck = Simulator::Schedule(wait, &Core::CheckIdling, this);
        }
    }
}

manet::NodeState
Core::ReadNode()
{
    manet::NodeState node{};
    if (const auto reading = m_gauge.Read())
    {
        node.has_battery = true;
        node.remaining_j = reading->remainingJ;
        node.capacity_j = reading->capacityJ;
        UpdateIdling(*reading);
    }
    if (const auto mobility = m_usesMotion ? m_node->GetObject<MobilityModel>() : nullptr)
    {
        const auto position = mobility->GetPosition();
        const auto velocity = mobility->GetVelocity();
        node.position = {position.x, position.y, position.z};
        node.velocity = {velocity.x, velocity.y, velocity.z};
    }
    node.queue_length = m_usesRadio ? m_listener->GetQueueLength() : 0;
    return node;
}

void
Core::Handle(manet::EventKind kind,
             Ipv4Address peer,
             const Bytes& bytes,
             uint8_t ttl,
             double strengthDbm)
{
    Handle({kind, peer.Get(), ttl, 0, 0, 0, strengthDbm}, bytes);
}

void
Core::Handle(const manet::Event& event, const Bytes& bytes)
{
    if (!m_node)
    {
        return;
    }
    const auto node = ReadNode();
    const auto now = GetNowNs();
    NS_LOG_LOGIC("event " << m_node->GetId() << ' ' << ToReplayLine(now, node, event, bytes));
    if (m_logging != g_log.IsEnabled(LOG_INFO))
    {
        m_logging = !m_logging;
        m_router->set_logging(m_logging);
    }
    CallProtocol(m_node, [&] { m_router->handle(now, node, event, {bytes.data(), bytes.size()}); });
    for (auto action = m_router->next_action(); action.kind != manet::ActionKind::Done;
         action = m_router->next_action())
    {
        if (action.kind == manet::ActionKind::Log)
        {
            NS_LOG_INFO(std::to_string(Simulator::Now().GetSeconds())
                        << " s, node " << m_node->GetId() << ": "
                        << std::string(m_router->label()));
        }
        else if (action.kind == manet::ActionKind::Warning)
        {
            WarnOnce(std::string(m_router->label()));
        }
        else
        {
            m_listener->Perform(action);
        }
    }
    ScheduleWake();
}

void
Core::Wake()
{
    m_wake.Cancel();
    m_wakeTime = NEVER;
    Handle(manet::EventKind::Deadline, Ipv4Address::GetAny());
}

void
Core::ScheduleWake()
{
    // A wake-up that has become too early is harmless, and cheaper than moving the event.
    const uint64_t deadline = m_router->next_deadline();
    if (deadline >= m_wakeTime || !m_node)
    {
        return;
    }
    const int64_t delay = static_cast<int64_t>(deadline) - Simulator::Now().GetNanoSeconds();
    m_wake.Cancel();
    m_wakeTime = deadline;
    // At least one step, or a clock coarser than nanoseconds would never get there.
    m_wake = Simulator::Schedule(delay > 0 ? Max(NanoSeconds(delay), TimeStep(1)) : Time(0),
                                 &Core::Wake,
                                 this);
}

PathInfo
Core::Describe(const manet::Path& path) const
{
    PathInfo info{Ipv4Address(path.source),
                  Ipv4Address(path.destination),
                  Ipv4Address(path.next_hop),
                  path.hops,
                  NanoSeconds(path.expires),
                  {}};
    const auto names = m_router->metric_names();
    // A node may store more numbers than its messages carry.
    for (size_t i = 0; i < std::min(path.metrics.size(), names.size()); ++i)
    {
        info.metrics.emplace_back(std::string(names.at(i)), path.metrics[i]);
    }
    return info;
}

std::map<std::string, double>
Core::GetCounters() const
{
    std::map<std::string, double> counters;
    for (const auto& counter : CallProtocol(m_node, [this] { return m_router->counters(); }))
    {
        counters[std::string(counter.name)] = counter.value;
    }
    return counters;
}

} // namespace ns3::multipath
