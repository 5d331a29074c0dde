// SPDX-License-Identifier: GPL-2.0-only

// A small, hostile in-memory network that makes events. It is no simulation of anything.

#include "lockstep.h"
#include "sources.h"

#include <functional>

namespace reference
{
namespace
{

using manet::ActionKind;
using manet::EventKind;

constexpr Address FIRST_ADDRESS = 0x0a000001;
constexpr double RANGE = 250;
constexpr uint64_t MOST_EVENTS = 8000;
constexpr unsigned DATA_TTL = 20;

/// Values to try, for each attribute that the protocol has.
const std::map<std::string, std::vector<std::string>> VARIANTS{
    {"HelloMode", {"always", "off"}},
    {"EnableHello", {"1", "1", "0"}},
    {"HelloInterval", {"0.25", "0.5", "2"}},
    {"AllowedHelloLoss", {"1", "2"}},
    {"LinkFeedback", {"0"}},
    {"QueryNeighbours", {"0"}},
    {"AnswerAtOnce", {"0"}},
    {"SearchAfterBreak", {"0"}},
    {"IdleMode", {"0"}},
    {"ActiveRouteTimeout", {"1", "10"}},
    {"MyRouteTimeout", {"2", "11.2"}},
    {"SparePathLifetime", {"2", "8"}},
    {"TtlStart", {"2", "9"}},
    {"TtlIncrement", {"1", "3"}},
    {"TtlThreshold", {"3", "12"}},
    {"TimeoutBuffer", {"0", "4"}},
    {"NetDiameter", {"3", "6"}},
    {"NodeTraversalTime", {"0.005", "0.2"}},
    {"NetTraversalTime", {"0.3", "1"}},
    {"PathDiscoveryTime", {"1", "12"}},
    {"RreqRetries", {"0", "4"}},
    {"QuickSearches", {"0", "6"}},
    {"RreqRateLimit", {"1", "2"}},
    {"RerrRateLimit", {"1", "2"}},
    {"MaxJitter", {"0", "0.04"}},
    {"DestinationOnly", {"1"}},
    {"GratuitousReply", {"1"}},
    {"AcknowledgeReplies", {"1"}},
    {"NextHopWait", {"0.01", "0.5"}},
    {"BlackListTimeout", {"0.5"}},
    {"MaxQueueLen", {"1", "5"}},
    {"MaxQueueTime", {"0.5", "4"}},
    {"DrainInterval", {"0", "0.2"}},
    {"DeliverDirectly", {"0"}},
    {"EnableBroadcast", {"0"}},
    {"MaxRoutes", {"2", "3"}},
    {"NominalEnergy", {"30"}},
    {"SpareEnds", {"0", "1"}},
    {"RelayReserve", {"0.1", "0.5"}},
    {"IdleBelow", {"0.5"}},
    {"FirstCopyOnly", {"1"}},
    {"AlgorithmAsPrinted", {"1"}},
    {"ExpandingRing", {"0", "1"}},
    {"Threshold", {"0.25", "1"}},
    {"Alpha", {"0", "0.75", "1"}},
    {"Disjoint", {"node"}},
    {"MaxPaths", {"1", "2", "5"}},
    {"MaxExtraHops", {"0", "3"}},
    {"PathUse", {"round-robin"}},
    {"QueryWaitTime", {"0.01", "0.1"}},
    {"RreqWaitTime", {"0.004", "0.3"}},
    {"RrepWaitTime", {"0", "0.1"}},
    {"CountEndNodes", {"0"}},
    {"R1", {"0.75", "1"}},
    {"R2", {"0", "0.4"}},
    {"BatteryCheckInterval", {"0.1", "3"}},
    {"Range", {"150", "400"}},
    {"MaxLinkLifetime", {"20"}},
    {"HalveDisjointPaths", {"1"}},
    {"SampleInterval", {"0.5", "20"}},
    {"Exponent", {"2"}},
    {"PathLossExponent", {"3"}},
    {"EdgeStrength", {"-60", "-70"}},
    {"EdgeDelay", {"0.001", "0.2"}},
};

std::vector<std::string>
AttributesOf(const std::string& name)
{
    std::vector<std::string> names;
    for (const auto& parameter : manet::shared_parameters())
    {
        names.emplace_back(parameter.name);
    }
    for (const auto& protocol : manet::protocols())
    {
        for (const auto& parameter : protocol.parameters)
        {
            if (protocol.name == name)
            {
                names.emplace_back(parameter.name);
            }
        }
    }
    return names;
}

class Network
{
  public:
    Network(Setup setup, Tally& tally);
    void Run();

  private:
    struct Station
    {
        Lockstep router;
        manet::NodeState state;
        double joulesPerEvent;
        Time wake = NEVER;
        bool isUp = true;
    };

    // The standard's distributions differ between libraries; its engines do not.
    double Uniform(double low, double high)
    {
        return low + (high - low) * std::ldexp(m_random() >> 11, -53);
    }

    bool Chance(double probability)
    {
        return Uniform(0, 1) < probability;
    }

    size_t Below(size_t count)
    {
        return m_random() % count;
    }

    template <class T>
    T OneOf(const std::vector<T>& values)
    {
        return values[Below(values.size())];
    }

    void Vary(Setup& setup);
    manet::NodeState MakeState(size_t index, bool isUniform);
    void After(Time delay, std::function<void()> job);
    Time Latency();
    bool Reaches(size_t from, size_t to);
    double Distance(size_t from, size_t to) const;
    std::vector<Output> Give(size_t node, const manet::Event& event, const Bytes& bytes = {});
    void Perform(size_t node, const Output& output);
    void Transmit(size_t from, size_t to, EventKind kind, const Output& output);
    void Carry(size_t from, size_t to, uint64_t handle);
    Bytes Damage(Bytes bytes);
    void SendData(size_t source, size_t destination, Time interval);
    void Disturb();

    std::mt19937_64 m_random;
    std::deque<Station> m_stations;
    std::multimap<Time, std::function<void()>> m_agenda;
    std::set<std::pair<size_t, size_t>> m_cuts;
    std::vector<std::pair<manet::Event, unsigned>> m_packets; ///< by handle, with their hops
    Time m_now = 0;
    uint64_t m_events = 0;
    double m_loss = OneOf<double>({0, 0, 0.02, 0.15});
    double m_duplication = OneOf<double>({0, 0.03});
    double m_lateness = OneOf<double>({0, 0.01, 0.05});
    double m_damage = OneOf<double>({0, 0, 0.02});
    double m_speed = OneOf<double>({0, 5, 25});
    Time m_tick = OneOf<Time>({1, 5 * MILLISECOND}); ///< a coarse clock makes events coincide
    double m_width = 0;
    double m_height = 0;
};

Network::Network(Setup setup, Tally& tally)
    : m_random(setup.seed)
{
    Vary(setup);
    const size_t count = 3 + Below(14);
    const double area = static_cast<double>(count) * Uniform(9e3, 22e3);
    m_height = std::sqrt(area / Uniform(1, 4));
    m_width = area / m_height;
    const bool isUniform = Chance(0.15);
    for (size_t i = 0; i < count; ++i)
    {
        const auto state = MakeState(i, isUniform);
        const double drain = isUniform ? 0 : state.capacity_j * OneOf<double>({0, 1e-4, 1e-3});
        m_stations.push_back({Lockstep(setup, i, tally), state, drain});
        Give(i, {EventKind::AddressUp, static_cast<Address>(FIRST_ADDRESS + i)});
    }
    // Many flows share the ends of the area, so that paths are long and meet.
    for (size_t flows = 1 + Below(6); flows > 0; --flows)
    {
        const size_t destination = Below(Chance(0.6) ? 2 : count);
        const size_t other = (destination + 1 + Below(count - 1)) % count;
        const size_t source = destination < 2 && Chance(0.4) ? 1 - destination : other;
        const Time interval = OneOf<Time>({250, 500, 1000, 4000}) * MILLISECOND;
        After(Below(5 * SECOND),
              [this, source, destination, interval] { SendData(source, destination, interval); });
    }
    After(SECOND, [this] { Disturb(); });
}

void
Network::Vary(Setup& setup)
{
    const double share = OneOf<double>({0, 0.1, 0.35});
    for (const auto& name : AttributesOf(setup.protocol))
    {
        if (!VARIANTS.count(name))
        {
            throw std::invalid_argument("the model does not know the attribute " + name);
        }
        if (Chance(share))
        {
            setup.settings.values.emplace(name, OneOf(VARIANTS.at(name)));
        }
    }
    if (Chance(0.25))
    {
        setup.counters = OneOf<uint32_t>({0xffffffff, 0xffffffff, 0x7fffffff}) - Below(4);
    }
}

manet::NodeState
Network::MakeState(size_t index, bool isUniform)
{
    manet::NodeState state{};
    state.has_battery = isUniform || Chance(0.95);
    state.capacity_j = isUniform ? 40 : Uniform(10, 60);
    state.remaining_j = state.capacity_j * (isUniform ? OneOf<double>({0.2, 0.5, 0.75, 0.75, 1, 1})
                                                      : std::sqrt(Uniform(0, 1)));
    state.position = {index < 2 ? index * m_width : Uniform(0, m_width),
                      Uniform(0, m_height),
                      Uniform(0, 9)};
    state.velocity = {Uniform(-m_speed, m_speed),
                      Uniform(-m_speed, m_speed),
                      Uniform(0, m_speed / 50)};
    return state;
}

void
Network::Run()
{
    while (m_events < MOST_EVENTS && m_now < 200 * SECOND)
    {
        const auto next = m_agenda.extract(m_agenda.begin());
        m_now = next.key();
        next.mapped()();
    }
}

void
Network::After(Time delay, std::function<void()> job)
{
    m_agenda.emplace((m_now + delay + m_tick - 1) / m_tick * m_tick, std::move(job));
}

Time
Network::Latency()
{
    return 1 + Below(Chance(m_lateness)
                         ? OneOf<Time>({100 * MILLISECOND, 300 * MILLISECOND, 9 * SECOND})
                         : 4 * MILLISECOND);
}

bool
Network::Reaches(size_t from, size_t to)
{
    if (from == to || to >= m_stations.size() || m_cuts.count({from, to}))
    {
        return false;
    }
    return m_stations[to].state.remaining_j > 0 && Distance(from, to) <= RANGE && !Chance(m_loss);
}

double
Network::Distance(size_t from, size_t to) const
{
    const auto& a = m_stations[from].state.position;
    const auto& b = m_stations[to].state.position;
    return std::hypot(a[0] - b[0], a[1] - b[1]);
}

std::vector<Output>
Network::Give(size_t node, const manet::Event& event, const Bytes& bytes)
{
    Station& station = m_stations[node];
    if (!station.isUp && event.kind != EventKind::Deadline)
    {
        return {};
    }
    ++m_events;
    station.state.remaining_j = std::max(0.0, station.state.remaining_j - station.joulesPerEvent);
    auto outputs = station.router.Step({m_now, event, station.state, bytes});
    for (const Output& output : outputs)
    {
        Perform(node, output);
    }
    if (const Time deadline = std::max(m_now, station.router.GetDeadline());
        deadline < station.wake)
    {
        station.wake = deadline;
        m_agenda.emplace(deadline, [this, node] {
            if (m_stations[node].wake == m_now)
            {
                m_stations[node].wake = NEVER;
                Give(node, {EventKind::Deadline});
            }
        });
    }
    return outputs;
}

void
Network::Perform(size_t node, const Output& output)
{
    const size_t target = output.address - FIRST_ADDRESS;
    if (output.kind == ActionKind::Forward)
    {
        After(Latency(),
              [this, node, target, handle = output.handle] { Carry(node, target, handle); });
        return;
    }
    const bool isUnicast = output.kind == ActionKind::Unicast;
    if (!isUnicast && output.kind != ActionKind::Broadcast)
    {
        return;
    }
    const bool isReached = isUnicast && Reaches(node, target);
    for (size_t other = 0; other < m_stations.size(); ++other)
    {
        if (isUnicast ? other == target && isReached : Reaches(node, other))
        {
            Transmit(node, other, EventKind::Message, output);
        }
        else if (isUnicast && m_stations[other].router.Overhears() && other != target &&
                 Reaches(node, other))
        {
            Transmit(node, other, EventKind::Overheard, output);
        }
    }
    if (isUnicast)
    {
        After(Latency(), [this, node, output, isReached] {
            Give(node,
                 {isReached ? EventKind::LinkConfirmed : EventKind::LinkBroken, output.address},
                 isReached ? Bytes{} : output.bytes);
        });
    }
}

void
Network::Transmit(size_t from, size_t to, EventKind kind, const Output& output)
{
    manet::Event event{kind,
                       static_cast<Address>(FIRST_ADDRESS + from),
                       static_cast<uint8_t>(output.ttl)};
    event.rssi_dbm =
        Chance(0.05) ? std::nan("") : -64.37 + 40 * std::log10(RANGE / (1 + Distance(from, to)));
    for (int copies = Chance(m_duplication) ? 2 : 1; copies > 0; --copies)
    {
        const Bytes bytes = Chance(m_damage) ? Damage(output.bytes) : output.bytes;
        After(Latency(), [this, to, event, bytes] { Give(to, event, bytes); });
    }
}

Bytes
Network::Damage(Bytes bytes)
{
    switch (Below(4))
    {
    case 0:
        bytes.resize(Below(bytes.size()));
        break;
    case 1:
        bytes.insert(bytes.end(), {OneOf<uint8_t>({1, 64, 65, 66, 127, 128}), 1, 0});
        break;
    case 2:
        bytes[1] ^= 1 << Below(8);
        break;
    default:
        bytes[Below(std::min<size_t>(4, bytes.size()))] = OneOf<uint8_t>({0, 255});
    }
    return bytes;
}

void
Network::Carry(size_t from, size_t to, uint64_t handle)
{
    auto packet = m_packets[handle].first;
    const auto nextHop = static_cast<Address>(FIRST_ADDRESS + to);
    if (++m_packets[handle].second > DATA_TTL)
    {
        return;
    }
    if (!Reaches(from, to))
    {
        packet.kind = EventKind::Returned;
        Give(from, {EventKind::LinkBroken, nextHop});
        Give(from, packet);
        return;
    }
    // Without ACKs, HELLOs alone watch a link.
    if (Chance(0.7))
    {
        Give(from, {EventKind::LinkConfirmed, nextHop});
    }
    packet.kind = nextHop == packet.destination ? EventKind::Delivered : EventKind::Data;
    Give(to, packet);
}

void
Network::SendData(size_t source, size_t destination, Time interval)
{
    for (size_t burst = Chance(0.03) ? OneOf<size_t>({3, 8, 8, 70}) : 1; burst > 0; --burst)
    {
        manet::Event packet{EventKind::Offered,
                            0,
                            0,
                            m_packets.size(),
                            static_cast<Address>(FIRST_ADDRESS + source),
                            static_cast<Address>(FIRST_ADDRESS + destination)};
        m_packets.emplace_back(packet, 0);
        const auto outputs = Chance(0.5) ? Give(source, packet) : std::vector<Output>{};
        if (std::none_of(outputs.begin(), outputs.end(), [&](const Output& output) {
                return output.kind == ActionKind::Forward && output.handle == packet.handle;
            }))
        {
            packet.kind = EventKind::Data;
            Give(source, packet);
        }
    }
    const Time pause = Chance(0.02) ? Below(20 * SECOND) : 0;
    After(interval + pause,
          [this, source, destination, interval] { SendData(source, destination, interval); });
}

/// Once a second: all nodes move, and now and then something breaks or mends.
void
Network::Disturb()
{
    for (Station& station : m_stations)
    {
        auto& state = station.state;
        for (const auto& [axis, limit] : {std::pair(0, m_width), std::pair(1, m_height)})
        {
            state.position[axis] += state.velocity[axis];
            if (state.position[axis] < 0 || state.position[axis] > limit)
            {
                state.velocity[axis] = -state.velocity[axis];
            }
        }
    }
    const size_t node = Below(m_stations.size());
    const auto address = static_cast<Address>(FIRST_ADDRESS + node);
    Station& station = m_stations[node];
    if (Chance(0.25))
    {
        m_cuts.clear();
    }
    if (Chance(0.5))
    {
        const bool isOneWay = Chance(0.2);
        for (size_t other = 0; other < m_stations.size(); ++other)
        {
            if (Chance(0.6))
            {
                m_cuts.insert({other, node});
                m_cuts.insert(isOneWay ? std::pair(other, node) : std::pair(node, other));
            }
        }
    }
    if (station.state.remaining_j == 0 && station.state.has_battery && station.isUp && Chance(0.3))
    {
        Give(node, {EventKind::Deadline});
        station.state.remaining_j = station.state.capacity_j / 2;
        Give(node, {EventKind::AddressUp, address});
    }
    if (Chance(0.05))
    {
        station.state.remaining_j *= OneOf<double>({0, 0.5, 0.5});
    }
    if (Chance(0.1))
    {
        Give(node, {EventKind::Broadcast, 0, 0, Below(2), FIRST_ADDRESS + 99, 0xffffffff});
    }
    if (Chance(0.01) && station.isUp)
    {
        Give(node, {EventKind::AddressDown, address});
        for (Address other = 0; other < m_stations.size(); ++other)
        {
            if (other != node)
            {
                Give(node, {EventKind::LinkBroken, FIRST_ADDRESS + other});
            }
        }
        station.isUp = false;
        After(Below(3 * SECOND), [this, node, address] {
            m_stations[node].isUp = true;
            Give(node, {EventKind::AddressUp, address});
        });
    }
    After(SECOND, [this] { Disturb(); });
}

} // namespace

void
RunNetwork(Setup setup, Tally& tally)
{
    Network(std::move(setup), tally).Run();
}

} // namespace reference
