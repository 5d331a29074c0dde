// SPDX-License-Identifier: GPL-2.0-only

#include "lockstep.h"

#include <sstream>

namespace reference
{
namespace
{

using manet::ActionKind;

/// The bridge takes a choice as its index.
double
ToSetting(const std::string& name, const std::string& value)
{
    static const auto choices = [] {
        std::map<std::pair<std::string, std::string>, double> all;
        const auto add = [&](const rust::Vec<manet::Parameter>& parameters) {
            for (const auto& parameter : parameters)
            {
                for (size_t i = 0; i < parameter.choices.size(); ++i)
                {
                    all[{std::string(parameter.name), std::string(parameter.choices[i])}] = i;
                }
            }
        };
        add(manet::shared_parameters());
        for (const auto& protocol : manet::protocols())
        {
            add(protocol.parameters);
        }
        return all;
    }();
    return choices.count({name, value}) ? choices.at({name, value}) : ToNumber(name, value);
}

rust::Box<manet::Router>
MakeCore(const Setup& setup)
{
    std::vector<manet::Setting> settings;
    settings.reserve(setup.settings.values.size());
    for (const auto& [name, value] : setup.settings.values)
    {
        settings.push_back({name, ToSetting(name, value)});
    }
    auto core = manet::new_router(setup.protocol, {settings.data(), settings.size()}, 0);
    if (setup.counters != 0)
    {
        core->start_counters_at(setup.counters);
    }
    return core;
}

Settings
ModelSettings(const Setup& setup)
{
    Settings settings = setup.modelOnly;
    settings.values.insert(setup.settings.values.begin(), setup.settings.values.end());
    return settings;
}

/// Messages, packets and discoveries each have an order. Between them it means nothing.
int
Stream(const Output& output)
{
    switch (output.kind)
    {
    case ActionKind::Unicast:
    case ActionKind::Broadcast:
        return 0;
    case ActionKind::Forward:
    case ActionKind::Drop:
    case ActionKind::Accept:
        return 1;
    default:
        return static_cast<int>(output.kind);
    }
}

bool
AreSame(std::vector<Output> a, std::vector<Output> b)
{
    for (auto* outputs : {&a, &b})
    {
        std::stable_sort(outputs->begin(), outputs->end(), [](auto& x, auto& y) {
            return Stream(x) < Stream(y);
        });
    }
    const auto fields = [](const Output& o) {
        return std::tie(o.kind, o.label, o.address, o.handle, o.ttl, o.delay, o.bytes);
    };
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [&](auto& x, auto& y) {
        return fields(x) == fields(y);
    });
}

bool
IsSamePath(const Path& a, const manet::Path& b)
{
    return a.nextHop == b.next_hop && a.lastHop == b.last_hop && a.hops == b.hops &&
           a.expires == static_cast<Time>(b.expires) &&
           std::equal(a.metrics.begin(), a.metrics.end(), b.metrics.begin(), b.metrics.end());
}

int
AdvertisedHops(const Route& route)
{
    return route.advertisedHops ? static_cast<int>(*route.advertisedHops) : -1;
}

bool
IsSameRoute(const std::pair<const Key, Route>& entry, const manet::Route& b)
{
    const auto& [key, a] = entry;
    return key == Key{b.destination, b.source} && a.seq == b.seq &&
           AdvertisedHops(a) == b.advertised_hops &&
           std::is_permutation(a.precursors.begin(),
                               a.precursors.end(),
                               b.precursors.begin(),
                               b.precursors.end()) &&
           std::equal(a.paths.begin(), a.paths.end(), b.paths.begin(), b.paths.end(), IsSamePath);
}

manet::Route
ToBridge(const Key& key, const Route& route)
{
    manet::Route out{key.source,
                     key.destination,
                     route.seq,
                     static_cast<int16_t>(AdvertisedHops(route)),
                     {},
                     {}};
    std::copy(route.precursors.begin(), route.precursors.end(), std::back_inserter(out.precursors));
    for (const Path& path : route.paths)
    {
        out.paths.push_back({key.source,
                             key.destination,
                             path.nextHop,
                             path.lastHop,
                             static_cast<uint8_t>(path.hops),
                             static_cast<uint64_t>(path.expires),
                             {}});
        std::copy(path.metrics.begin(),
                  path.metrics.end(),
                  std::back_inserter(out.paths.back().metrics));
    }
    return out;
}

} // namespace

Lockstep::Lockstep(const Setup& setup, unsigned index, Tally& tally)
    : m_setup(setup),
      m_index(index),
      m_tally(tally),
      m_core(MakeCore(setup)),
      m_model(setup.protocol, ModelSettings(setup), setup.counters, tally),
      m_draws(setup.seed << 16 ^ index)
{
}

std::vector<Output>
Lockstep::Step(const Input& input)
{
    // One draw in four is 0, 1/4, 1/2 or 3/4, so that timers coincide and delays vanish.
    const uint64_t bits = m_draws();
    const double draw = bits % 4 == 0 ? std::ldexp(bits >> 62, -2) : std::ldexp(bits >> 11, -53);
    m_history.push_back(input);
    ++m_tally["events"];

    // As in the wrapper, whose log has no other sign of it. It leaves a living node as it is.
    if (input.event.kind == manet::EventKind::AddressUp && input.state.remaining_j > 0)
    {
        m_model.Revive();
        m_core->revive();
    }
    const auto ofModel = m_model.Handle(input, draw);
    m_core->fix_draws(draw);
    try
    {
        m_core->handle(input.now,
                       input.state,
                       input.event,
                       {input.bytes.data(), input.bytes.size()});
    }
    catch (const std::exception& error)
    {
        Fail(error.what(), ofModel, {});
    }
    auto ofCore = TakeCoreActions();
    if (!AreSame(ofModel, ofCore))
    {
        Fail("the actions differ", ofModel, ofCore);
    }
    const auto& routes = m_model.GetRoutes();
    const auto coreRoutes = m_core->routes();
    if (!std::equal(routes.begin(),
                    routes.end(),
                    coreRoutes.begin(),
                    coreRoutes.end(),
                    IsSameRoute))
    {
        Fail("the tables differ", ofModel, ofCore);
    }
    size_t paths = 0;
    bool isAnnounced = true;
    for (const auto& [key, route] : routes)
    {
        for (const Path& path : route.paths)
        {
            isAnnounced = isAnnounced && m_announced[{key, path.nextHop}] == 1;
            ++paths;
        }
    }
    if (!isAnnounced || paths != m_announced.size())
    {
        Fail("the core's path changes do not add up to the table", ofModel, ofCore);
    }
    if (GetDeadline() > m_model.GetDeadline())
    {
        Fail("the core's deadline is after the model's, " + std::to_string(m_model.GetDeadline()),
             ofModel,
             ofCore);
    }
    return ofCore;
}

Time
Lockstep::GetDeadline() const
{
    return static_cast<Time>(std::min<uint64_t>(m_core->next_deadline(), NEVER));
}

bool
Lockstep::Overhears() const
{
    return m_core->overhears();
}

std::vector<Output>
Lockstep::TakeCoreActions()
{
    std::vector<Output> outputs;
    for (auto action = m_core->next_action(); action.kind != ActionKind::Done;
         action = m_core->next_action())
    {
        if (action.kind == ActionKind::PathAdded || action.kind == ActionKind::PathRemoved)
        {
            const auto path = m_core->changed_path();
            const std::pair name{Key{path.destination, path.source}, path.next_hop};
            m_announced[name] += action.kind == ActionKind::PathAdded ? 1 : -1;
            if (m_announced[name] == 0)
            {
                m_announced.erase(name);
            }
            continue;
        }
        const auto bytes = m_core->bytes();
        outputs.push_back({action.kind,
                           std::string(m_core->label()),
                           action.address,
                           action.handle,
                           action.ttl,
                           action.kind == ActionKind::Accept ? action.delay : 0,
                           Bytes(bytes.begin(), bytes.end())});
    }
    return outputs;
}

void
Lockstep::Fail(const std::string& what,
               const std::vector<Output>& ofModel,
               const std::vector<Output>& ofCore) const
{
    std::ostringstream report;
    report << m_setup.protocol << ", node " << m_index << ", event " << m_history.size() << ": "
           << what << "\n  after  " << Describe(m_history.back()) << '\n';
    for (const auto& output : ofModel)
    {
        report << "  model  " << Describe(output) << '\n';
    }
    for (const auto& output : ofCore)
    {
        report << "  core   " << Describe(output) << '\n';
    }
    for (const auto& [key, route] : m_model.GetRoutes())
    {
        report << "  model  " << Describe(ToBridge(key, route)) << '\n';
    }
    for (const auto& route : m_core->routes())
    {
        report << "  core   " << Describe(route) << '\n';
    }
    std::ostringstream events;
    WriteSetup(events, m_setup);
    for (const Input& input : m_history)
    {
        WriteEvent(events, m_index, input);
    }
    throw Difference(report.str(), events.str());
}

} // namespace reference
