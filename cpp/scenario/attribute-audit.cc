// SPDX-License-Identifier: GPL-2.0-only

#include "attribute-audit.h"

#include "../routing/multipath-unused-attributes-private.h"
#include "network/network.h"
#include "network/protocols.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3::multipath::scenario
{

namespace
{

std::string
ReadGlobal(const std::string& name)
{
    StringValue value;
    GlobalValue::GetValueByName(name, value);
    return value.Get();
}

std::string
GetClassName(const std::string& attribute)
{
    return attribute.substr(0, attribute.rfind("::"));
}

bool
HasTcpFlow(const rs::Run& run)
{
    const auto flows = run.plan().flows;
    return std::any_of(flows.begin(), flows.end(), [](const auto& flow) { return flow.is_tcp; });
}

/// Classes whose objects are made only once the simulation runs.
bool
ComesLater(const rs::Run& run, const std::string& type)
{
    return type == "ns3::UdpSocket" || (type == "ns3::PcapFileWrapper" && run.options().has_pcap) ||
           (type == "ns3::FlowMonitor" && run.options().has_flowmon);
}

} // namespace

TypeId::AttributeInformation
FindAttribute(const std::string& name)
{
    const std::string type = GetClassName(name);
    TypeId::AttributeInformation attribute;
    TypeId::LookupByName(type).LookupAttributeByName(name.substr(type.size() + 2), &attribute);
    return attribute;
}

std::string
ExplainIdle(const rs::Run& run, const std::string& name)
{
    if (GetClassName(name) == "ns3::TcpL4Protocol" && !HasTcpFlow(run))
    {
        return "this run has no TCP flow";
    }
    if ((name == "ns3::multipath::MepAodv::IdleMode" ||
         name == "ns3::multipath::RoutingProtocol::IdleBelow") &&
        run.options().energy_model != rs::EnergyModel::Overhearing)
    {
        return "it changes only what --energyModel=overhearing charges";
    }
    if (name == "ns3::multipath::RoutingProtocol::NominalEnergy" &&
        run.options().energy_model != rs::EnergyModel::None)
    {
        return "every node has a battery";
    }
    if (name == "ns3::multipath::RoutingProtocol::RelayReserve" &&
        run.options().energy_model == rs::EnergyModel::None)
    {
        return "no node has a battery";
    }
    if (name == "ns3::multipath::RoutingProtocol::EnableBroadcast")
    {
        return "no flow is broadcast";
    }
    if (GetClassName(name) == "ns3::ArpCache" && !IsStockProtocol(GetProtocol(run)))
    {
        if (name == "ns3::ArpCache::DeadTimeout")
        {
            return "our protocols let ARP ask again at once";
        }
        if (name == "ns3::ArpCache::PendingQueueSize" &&
            DynamicCast<const UintegerValue>(FindAttribute(name).initialValue)->Get() <
                Network::ARP_QUEUE)
        {
            return "our protocols raise it to " + std::to_string(Network::ARP_QUEUE);
        }
    }
    return "";
}

/// Added to a class as one more attribute, which ns-3 then sets on each new object of that class.
class AttributeAudit::Witness : public AttributeAccessor
{
  public:
    bool Set(ObjectBase* object, const AttributeValue& /* value */) const override
    {
        if (auto* counted = dynamic_cast<Object*>(object); counted != nullptr && m_isWatching)
        {
            m_objects.emplace_back(counted);
        }
        return true;
    }

    bool Get(const ObjectBase* /* object */, AttributeValue& /* value */) const override
    {
        return false;
    }

    bool HasGetter() const override
    {
        return false;
    }

    bool HasSetter() const override
    {
        return true;
    }

    /// Ends the watch. ns-3's helpers make objects that they then discard, and those are left out.
    std::vector<Ptr<Object>> TakeObjects() const
    {
        m_isWatching = false;
        auto objects = std::exchange(m_objects, {});
        const auto isDiscarded = [](const auto& object) {
            return object->GetReferenceCount() == 1;
        };
        objects.erase(std::remove_if(objects.begin(), objects.end(), isDiscarded), objects.end());
        return objects;
    }

  private:
    mutable bool m_isWatching{true};
    mutable std::vector<Ptr<Object>> m_objects;
};

AttributeAudit::AttributeAudit(const std::set<std::string>& names)
{
    g_warnsOfUnusedAttributes = false;
    for (const auto& name : names)
    {
        if (name.find("::") == std::string::npos)
        {
            m_globals[name] = ReadGlobal(name);
            continue;
        }
        const auto witness = Create<Witness>();
        TypeId::LookupByName(GetClassName(name))
            .AddAttribute("Witness" + std::to_string(m_witnesses.size()),
                          "",
                          TypeId::ATTR_CONSTRUCT,
                          BooleanValue(),
                          witness,
                          MakeBooleanChecker());
        m_witnesses[name] = PeekPointer(witness);
    }
}

std::set<std::string>
AttributeAudit::WarnOfUnused(const rs::Run& run) const
{
    std::set<std::string> effective;
    const auto warn = [](const std::string& name, const std::string& reason) {
        rs::warn(name, "--" + name + " has no effect: " + reason);
    };
    for (const auto& [name, wanted] : m_globals)
    {
        if (ReadGlobal(name) != wanted)
        {
            warn(name, "the scenario sets it to " + ReadGlobal(name));
        }
        else
        {
            effective.insert(name);
        }
    }
    for (const auto& [name, witness] : m_witnesses)
    {
        const std::string type = GetClassName(name);
        const auto attribute = FindAttribute(name);
        const auto& checker = attribute.checker;
        const std::string wanted = attribute.initialValue->SerializeToString(checker);
        const auto hasIt = [&, &name = name](const Ptr<Object>& object) {
            const auto value = checker->Create();
            if (!attribute.accessor->HasGetter() ||
                !attribute.accessor->Get(PeekPointer(object), *value))
            {
                // Those that the scenario sets and that cannot be read back.
                return !(name == "ns3::WifiPhy::RxNoiseFigure" &&
                         run.options().wifi.standard.empty()) &&
                       !(name == "ns3::WifiRemoteStationManager::RtsCtsThreshold" &&
                         run.options().uses_rts);
            }
            return value->SerializeToString(checker) == wanted;
        };
        const auto objects = witness->TakeObjects();
        // A program that drives this one may pass back all the defaults of --describe.
        const bool isOwnDefault =
            type.rfind("ns3::multipath::", 0) == 0 &&
            wanted == attribute.originalInitialValue->SerializeToString(checker);
        const std::string whyIdle = ExplainIdle(run, name);
        if (isOwnDefault && (objects.empty() || !whyIdle.empty()))
        {
            continue;
        }
        if (objects.empty() && !ComesLater(run, type))
        {
            warn(name, "this run of " + GetProtocol(run) + " has no " + type);
        }
        else if ((attribute.flags & TypeId::ATTR_CONSTRUCT) == 0)
        {
            warn(name, "this ns-3 does not give that attribute's default to new objects");
        }
        else if (!whyIdle.empty())
        {
            warn(name, whyIdle);
        }
        else if (!std::all_of(objects.begin(), objects.end(), hasIt))
        {
            rs::warn(
                name,
                "--" + name +
                    " has no effect where the scenario or ns-3 sets another value, as in this run");
        }
        else
        {
            effective.insert(name);
        }
    }
    return effective;
}

} // namespace ns3::multipath::scenario
