// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_WATCHED_TRACES_PRIVATE_H
#define MULTIPATH_WATCHED_TRACES_PRIVATE_H

#include "ns3/object.h"
#include "ns3/trace-source-accessor.h"

#include <string>
#include <utility>

namespace ns3::multipath
{

/// An inherited trace source that tells T::NotifyTraceConnected when somebody connects to it.
template <class T>
class WatchedTrace : public TraceSourceAccessor
{
  public:
    explicit WatchedTrace(TypeId::TraceSourceInformation source)
        : m_source(std::move(source))
    {
    }

    bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
    {
        dynamic_cast<T&>(*object).NotifyTraceConnected(m_source.name);
        return m_source.accessor->ConnectWithoutContext(object, sink);
    }

    bool Connect(ObjectBase* object, std::string context, const CallbackBase& sink) const override
    {
        dynamic_cast<T&>(*object).NotifyTraceConnected(m_source.name);
        return m_source.accessor->Connect(object, context, sink);
    }

    bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
    {
        return m_source.accessor->DisconnectWithoutContext(object, sink);
    }

    bool Disconnect(ObjectBase* object,
                    std::string context,
                    const CallbackBase& sink) const override
    {
        return m_source.accessor->Disconnect(object, context, sink);
    }

  private:
    TypeId::TraceSourceInformation m_source;
};

/// Registers T as a subclass of `parent`, and watches the inherited traces of reception.
template <class T>
TypeId
RegisterWithWatchedTraces(const char* name, TypeId parent)
{
    // ns-3 refuses a name that the parent has, so the true parent is set last.
    TypeId type = TypeId(name).SetParent<Object>().SetGroupName("ManetMultipath");
    for (TypeId owner = parent; owner != Object::GetTypeId(); owner = owner.GetParent())
    {
        for (std::size_t i = 0; i < owner.GetTraceSourceN(); ++i)
        {
            const TypeId::TraceSourceInformation source = owner.GetTraceSource(i);
            if (source.name.find("Tx") == std::string::npos && source.name != "SignalTransmission")
            {
                type.AddTraceSource(source.name,
                                    source.help,
                                    Create<WatchedTrace<T>>(source),
                                    source.callback,
                                    source.supportLevel,
                                    source.supportMsg);
            }
        }
    }
    return type.SetParent(parent);
}

} // namespace ns3::multipath

#endif // MULTIPATH_WATCHED_TRACES_PRIVATE_H
