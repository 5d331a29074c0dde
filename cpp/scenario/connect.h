// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_CONNECT_H
#define MANET_SCENARIO_CONNECT_H

#include "ns3/callback.h"
#include "ns3/object.h"

#include <functional>
#include <stdexcept>
#include <string>

namespace ns3::multipath::scenario
{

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
    if (!object->TraceConnectWithoutContext(source, ToCallback<Arguments...>(std::move(function))))
    {
        throw std::logic_error(object->GetInstanceTypeId().GetName() + " has no trace source " +
                               source);
    }
}

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_CONNECT_H
