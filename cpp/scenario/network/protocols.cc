// SPDX-License-Identifier: GPL-2.0-only

#include "protocols.h"

#include "../glue.h"
#include "streams.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/double.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-routing.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"

#include <algorithm>
#include <map>

namespace ns3::multipath::scenario
{

namespace
{

void
InstallWith(const NodeContainer& nodes, const Ipv4RoutingHelper& routing)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    stack.AssignStreams(nodes, FIRST_STACK_STREAM);
}

template <class Helper, class Protocol>
void
InstallStock(const NodeContainer& nodes)
{
    InstallWith(nodes, Helper());
    int64_t stream = FIRST_ROUTING_STREAM;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        stream += nodes.Get(i)->GetObject<Protocol>()->AssignStreams(stream);
    }
}

/// ns-3's DSR is no IP routing protocol: it lies between UDP and IP.
void
InstallDsr(const NodeContainer& nodes)
{
    InstallWith(nodes, Ipv4StaticRoutingHelper());
    int64_t stream = FIRST_ROUTING_STREAM;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        stream += DsrHelper().Create(nodes.Get(i))->AssignStreams(stream);
    }
}

/// Does what nearly every protocol's own helper does.
class TypeIdRoutingHelper : public Ipv4RoutingHelper
{
  public:
    explicit TypeIdRoutingHelper(const std::string& typeName)
        : m_factory(typeName)
    {
    }

    TypeIdRoutingHelper* Copy() const override
    {
        return new TypeIdRoutingHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        const auto protocol = m_factory.Create<Ipv4RoutingProtocol>();
        node->AggregateObject(protocol);
        return protocol;
    }

  private:
    ObjectFactory m_factory;
};

bool
IsOutsideProtocol(const std::string& protocol)
{
    if (protocol.find("::") == std::string::npos)
    {
        return false;
    }
    const auto ours = ManetMultipathHelper::GetProtocolNames();
    return std::find(ours.begin(), ours.end(), protocol) == ours.end();
}

std::string
ListRoutingTypes()
{
    std::string list;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.IsChildOf(Ipv4RoutingProtocol::GetTypeId()) && type.HasConstructor() &&
            !type.IsChildOf(RoutingProtocol::GetTypeId()))
        {
            list += (list.empty() ? "" : ", ") + type.GetName();
        }
    }
    return list;
}

struct StockProtocol
{
    TypeId (*getTypeId)();
    void (*install)(const NodeContainer&);
};

template <class Helper, class Protocol>
constexpr StockProtocol STOCK{&Protocol::GetTypeId, &InstallStock<Helper, Protocol>};

const std::map<std::string, StockProtocol>&
GetStockProtocols()
{
    static const std::map<std::string, StockProtocol> protocols{
        {"ns3-aodv", STOCK<AodvHelper, aodv::RoutingProtocol>},
        {"ns3-dsdv", STOCK<DsdvHelper, dsdv::RoutingProtocol>},
        {"ns3-dsr", {&dsr::DsrRouting::GetTypeId, &InstallDsr}},
        {"ns3-olsr", STOCK<OlsrHelper, olsr::RoutingProtocol>}};
    return protocols;
}

} // namespace

std::vector<std::string>
GetProtocolNames()
{
    auto names = ManetMultipathHelper::GetProtocolNames();
    for (const auto& entry : GetStockProtocols())
    {
        names.push_back(entry.first);
    }
    return names;
}

bool
IsStockProtocol(const std::string& protocol)
{
    return GetStockProtocols().count(protocol) != 0 || IsOutsideProtocol(protocol);
}

void
CheckOutsideProtocol(const std::string& typeName)
{
    const auto refuse = [&typeName](const std::string& reason) {
        throw InputError("protocol",
                         std::string(rs::excerpt("--protocol=" + typeName)) + ": " + reason);
    };
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(typeName, &type))
    {
        refuse("unknown type (known: " + ListRoutingTypes() +
               "); its library must be in --load, and have NS_OBJECT_ENSURE_REGISTERED for it");
    }
    if (!type.IsChildOf(Ipv4RoutingProtocol::GetTypeId()))
    {
        refuse("this type is no routing protocol, as its TypeId does not descend from "
               "ns3::Ipv4RoutingProtocol");
    }
    for (const auto& name : ManetMultipathHelper::GetProtocolNames())
    {
        if (ManetMultipathHelper::GetProtocolTypeId(name) == type)
        {
            refuse("this is one of our protocols; give it as --protocol=" + name);
        }
    }
    if (!type.HasConstructor())
    {
        refuse("this type cannot be created, as its TypeId has no AddConstructor");
    }
}

TypeId
GetProtocolTypeId(const std::string& protocol)
{
    if (IsOutsideProtocol(protocol))
    {
        return TypeId::LookupByName(protocol);
    }
    return IsStockProtocol(protocol) ? GetStockProtocols().at(protocol).getTypeId()
                                     : ManetMultipathHelper::GetProtocolTypeId(protocol);
}

void
InstallStack(const NodeContainer& nodes, const std::string& protocol, double rangeM)
{
    if (IsOutsideProtocol(protocol))
    {
        InstallWith(nodes, TypeIdRoutingHelper(protocol));
        return;
    }
    if (IsStockProtocol(protocol))
    {
        GetStockProtocols().at(protocol).install(nodes);
        return;
    }
    ManetMultipathHelper routing(protocol);
    const TypeId type = GetProtocolTypeId(protocol);
    TypeId::AttributeInformation range;
    if (type.LookupAttributeByName("Range", &range) && !IsGiven(type, "Range"))
    {
        routing.Set("Range", DoubleValue(rangeM));
    }
    InstallWith(nodes, routing);
    routing.AssignStreams(nodes, FIRST_ROUTING_STREAM);
}

} // namespace ns3::multipath::scenario
