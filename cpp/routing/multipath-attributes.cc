// SPDX-License-Identifier: GPL-2.0-only

// Makes a TypeId for each of the core's protocols, and an attribute for each parameter.

#include "multipath-python-private.h"
#include "multipath-routing-state-private.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::multipath
{

namespace
{

using Kind = manet::ParameterKind;
using Choices = std::vector<std::string>;

/** Accepts one of a list of words. ns-3's EnumValue needs a C++ enum, which we do not have. */
class ChoiceChecker : public AttributeChecker
{
  public:
    explicit ChoiceChecker(Choices choices)
        : m_choices(std::move(choices))
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* word = dynamic_cast<const StringValue*>(&value);
        return word != nullptr && std::count(m_choices.begin(), m_choices.end(), word->Get()) > 0;
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::StringValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        std::string all;
        for (const auto& choice : m_choices)
        {
            all += (all.empty() ? "" : "|") + choice;
        }
        return all;
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return MakeStringChecker()->Copy(source, destination);
    }

  private:
    Choices m_choices;
};

} // namespace

/** Stores an attribute under its name, as the number that the core takes. */
class SettingAccessor : public AttributeAccessor
{
  public:
    /** Who reads an attribute. */
    enum class Reader
    {
        CORE,
        WRAPPER,
        NOBODY,
    };

    SettingAccessor(const manet::Parameter& parameter, Reader reader)
        : m_name(parameter.name),
          m_reader(reader),
          m_initial(parameter.initial),
          m_kind(parameter.kind)
    {
        for (const auto& choice : parameter.choices)
        {
            m_choices.emplace_back(choice);
        }
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto& state = *dynamic_cast<RoutingProtocol&>(*object).m_state;
        const double number = ToNumber(value);
        if (m_reader == Reader::NOBODY && number != m_initial)
        {
            WarnOnce(m_name + " has no effect; it exists so that programs for ns-3's AODV run");
        }
        double& stored = GetHome(state)[m_name];
        const double old = std::exchange(stored, number);
        if (state.agent && number != old &&
            !state.agent->Reconfigure(state.settings, state.GetLinkOptions()))
        {
            // ns-3 then ends the program, unless it was asked to fail safely.
            stored = old;
            return false;
        }
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        auto& state = *dynamic_cast<const RoutingProtocol&>(*object).m_state;
        return m_checker->Copy(*ToValue(GetHome(state).at(m_name)), value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

    static void AddAttributes(TypeId type,
                              const rust::Vec<manet::Parameter>& parameters,
                              Reader reader = Reader::CORE)
    {
        for (const auto& parameter : parameters)
        {
            auto accessor = Create<SettingAccessor>(parameter, reader);
            accessor->m_checker = accessor->MakeChecker(parameter.min, parameter.max);
            type.AddAttribute(accessor->m_name,
                              std::string(parameter.help),
                              *accessor->ToValue(parameter.initial),
                              accessor,
                              accessor->m_checker);
        }
    }

    /** Reaches a trace source in the protocol's private state. */
    template <class Trace>
    class TraceAccessor : public TraceSourceAccessor
    {
      public:
        explicit TraceAccessor(Trace TraceSources::* trace)
            : m_trace(trace)
        {
        }

        bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            Find(object).ConnectWithoutContext(sink);
            return true;
        }

        bool Connect(ObjectBase* object, std::string path, const CallbackBase& sink) const override
        {
            Find(object).Connect(sink, path);
            return true;
        }

        bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            Find(object).DisconnectWithoutContext(sink);
            return true;
        }

        bool Disconnect(ObjectBase* object,
                        std::string path,
                        const CallbackBase& sink) const override
        {
            Find(object).Disconnect(sink, path);
            return true;
        }

      private:
        Trace& Find(ObjectBase* object) const
        {
            return dynamic_cast<RoutingProtocol&>(*object).m_state->traces.*m_trace;
        }

        Trace TraceSources::* m_trace;
    };

  private:
    Settings& GetHome(RoutingProtocol::State& state) const
    {
        return m_reader == Reader::CORE ? state.settings : state.wrapperSettings;
    }

    Ptr<const AttributeChecker> MakeChecker(double min, double max) const
    {
        switch (m_kind)
        {
        case Kind::Count:
            return MakeUintegerChecker<uint32_t>(static_cast<uint64_t>(min),
                                                 static_cast<uint64_t>(max));
        case Kind::Seconds:
            return MakeTimeChecker(Seconds(min), Seconds(max));
        case Kind::Flag:
            return MakeBooleanChecker();
        case Kind::Choice:
            return Create<ChoiceChecker>(m_choices);
        default:
            return MakeDoubleChecker<double>(min, max);
        }
    }

    Ptr<AttributeValue> ToValue(double number) const
    {
        switch (m_kind)
        {
        case Kind::Count:
            return Create<UintegerValue>(static_cast<uint64_t>(number));
        case Kind::Seconds:
            return Create<TimeValue>(Seconds(number));
        case Kind::Flag:
            return Create<BooleanValue>(number != 0);
        case Kind::Choice:
            return Create<StringValue>(m_choices.at(static_cast<size_t>(number)));
        default:
            return Create<DoubleValue>(number);
        }
    }

    /** The checker has passed the value, so its type is right. */
    double ToNumber(const AttributeValue& value) const
    {
        switch (m_kind)
        {
        case Kind::Count:
            return static_cast<double>(dynamic_cast<const UintegerValue&>(value).Get());
        case Kind::Seconds:
            return static_cast<double>(
                       dynamic_cast<const TimeValue&>(value).Get().GetNanoSeconds()) /
                   1e9;
        case Kind::Flag:
            return dynamic_cast<const BooleanValue&>(value).Get() ? 1 : 0;
        case Kind::Choice: {
            const auto word = dynamic_cast<const StringValue&>(value).Get();
            return static_cast<double>(std::find(m_choices.begin(), m_choices.end(), word) -
                                       m_choices.begin());
        }
        default:
            return dynamic_cast<const DoubleValue&>(value).Get();
        }
    }

    std::string m_name;
    Reader m_reader;
    double m_initial;
    Kind m_kind;
    Choices m_choices;
    Ptr<const AttributeChecker> m_checker;
};

namespace
{

template <class Trace>
void
AddTrace(TypeId type,
         const char* name,
         Trace TraceSources::* trace,
         const char* signature,
         const char* help)
{
    type.AddTraceSource(name,
                        help,
                        Create<SettingAccessor::TraceAccessor<Trace>>(trace),
                        type.GetName() + "::" + signature);
}

void
RegisterProtocol(TypeId parent, const manet::Protocol& protocol)
{
    const std::string name = TYPE_PREFIX + std::string(protocol.type_name);
    // NOLINTNEXTLINE(readability-redundant-string-cstr): older ns-3 takes no std::string
    auto type = TypeId(name.c_str())
                    .SetParent(parent)
                    .SetGroupName("ManetMultipath")
                    .AddConstructor<RoutingProtocol>();
    SettingAccessor::AddAttributes(type, protocol.parameters);
}

TypeId
RegisterTypes()
{
    auto parent = TypeId("ns3::multipath::RoutingProtocol")
                      .SetParent<Ipv4RoutingProtocol>()
                      .SetGroupName("ManetMultipath");
    SettingAccessor::AddAttributes(parent, manet::shared_parameters());
    AddTrace(parent,
             "ControlTx",
             &TraceSources::controlTx,
             "ControlTracedCallback",
             "A control message is handed to an interface.");
    AddTrace(parent,
             "ControlRx",
             &TraceSources::controlRx,
             "ControlTracedCallback",
             "A control message has come; its kind may be \"malformed\".");
    AddTrace(parent,
             "Discovery",
             &TraceSources::discovery,
             "DiscoveryTracedCallback",
             "A discovery of this node is started, retried, found or failed.");
    AddTrace(parent,
             "PathChange",
             &TraceSources::pathChange,
             "PathTracedCallback",
             "A path enters or leaves the route table.");
    AddTrace(parent,
             "Drop",
             &TraceSources::drop,
             "DropTracedCallback",
             "A unicast data packet is lost at this node.");
    AddTrace(parent,
             "NodeDeath",
             &TraceSources::death,
             "DeathTracedCallback",
             "The battery has run out.");

    for (const auto& protocol : manet::protocols())
    {
        RegisterProtocol(parent, protocol);
    }

    // These come last, or ns-3 would refuse a user's protocol that has one of their names.
    const manet::Parameter learnAddresses{
        "LearnAddresses",
        "Take neighbours' MAC addresses from their control messages, in place of asking by ARP.",
        Kind::Flag,
        1,
        0,
        1,
        {}};
    const manet::Parameter linkPatience{
        "LinkPatience",
        "Most rounds of unanswered attempts before a lossy link counts as broken. "
        "A round is as many attempts as the MAC's retry limit.",
        Kind::Count,
        LinkOptions::DEFAULT_PATIENCE,
        1,
        100,
        {}};
    const manet::Parameter deletePeriod{
        "DeletePeriod",
        "Has no effect. It exists so that programs for ns-3's AODV run.",
        Kind::Seconds,
        15,
        0,
        1e6,
        {}};
    using Reader = SettingAccessor::Reader;
    SettingAccessor::AddAttributes(parent, {learnAddresses, linkPatience}, Reader::WRAPPER);
    SettingAccessor::AddAttributes(parent, {deletePeriod}, Reader::NOBODY);
    return parent;
}

} // namespace

void
LoadPythonProtocol(const std::string& file)
{
    // First, as it registers every protocol that is in the list by then.
    const TypeId parent = RoutingProtocol::GetTypeId();
    const auto protocol = manet::load_python(file);
    const auto refuse = [&file](const rust::String& name) {
        throw std::runtime_error("protocol " + file + ": the name " + std::string(name) +
                                 " is taken by one of the module's classes or attributes");
    };
    TypeId other;
    if (TypeId::LookupByNameFailSafe(TYPE_PREFIX + std::string(protocol.type_name), &other))
    {
        refuse(protocol.type_name);
    }
    for (const auto& parameter : protocol.parameters)
    {
        TypeId::AttributeInformation shared;
        if (parent.LookupAttributeByName(std::string(parameter.name), &shared))
        {
            refuse(parameter.name);
        }
    }
    RegisterProtocol(parent, protocol);
}

void
FinishPythonProtocol()
{
    manet::finish_python();
}

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId type = RegisterTypes().AddAttribute(
        "UniformRv",
        "The random variable from which the node draws the seed of all its random choices.",
        StringValue("ns3::UniformRandomVariable"),
        MakePointerAccessor(&RoutingProtocol::SetRandom, &RoutingProtocol::GetRandom),
        MakePointerChecker<UniformRandomVariable>());
    return type;
}

} // namespace ns3::multipath
