// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_GLUE_H
#define MANET_SCENARIO_GLUE_H

#include "../compat/multipath-diagnostics-private.h"
#include "manet-bridge/src/scenario.rs.h"

#include "ns3/callback.h"
#include "ns3/object.h"
#include "ns3/simulator.h"

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

/// The program's Rust side, rust/scenario. Its calls throw what rs::report explains.
namespace rs = ::manet::scenario;

/// Data packets by ns-3's uid, which all copies of a packet share.
using PacketIds = std::vector<uint64_t>;

/// Later than the end of any run, and far from overflowing a Time.
constexpr double NEVER_S = 2e6;

inline int64_t
GetNowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

inline std::string
ToString(const rust::Vec<uint8_t>& bytes)
{
    return {bytes.begin(), bytes.end()};
}

inline std::string
GetProtocol(const rs::Run& run)
{
    return std::string(run.options().protocol);
}

/// Whether the user has set this attribute's default, if the type has it at all.
inline bool
IsGiven(TypeId type, const std::string& attribute)
{
    TypeId::AttributeInformation found;
    return type.LookupAttributeByName(attribute, &found) &&
           found.initialValue != found.originalInitialValue;
}

/// What the user must mend. The flags or attributes at fault stand between spaces.
struct InputError : std::runtime_error
{
    InputError(const std::string& flags, const std::string& message)
        : std::runtime_error(std::string(rs::bad_input(flags, message)))
    {
    }
};

/// Wraps a lambda, which the oldest supported ns-3 cannot do by itself.
template <class... Arguments, class Function>
Callback<void, Arguments...>
ToCallback(Function function)
{
    struct Holder : SimpleRefCount<Holder>
    {
        void Call(Arguments... arguments)
        {
            function(arguments...);
        }

        std::function<void(Arguments...)> function;
    };

    const auto holder = Create<Holder>();
    holder->function = std::move(function);
    return MakeCallback(&Holder::Call, holder);
}

/// Connects a trace source that must exist: a missing one would give a quiet zero in the result.
template <class... Arguments, class Function>
void
Connect(const Ptr<Object>& object, const std::string& source, Function function)
{
    ConnectTrace(*object, source, ToCallback<Arguments...>(std::move(function)));
}

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_GLUE_H
