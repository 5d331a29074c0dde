// SPDX-License-Identifier: GPL-2.0-only

#include "mobility-models.h"

#include "ns3/box.h"
#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rectangle.h"
#include "ns3/string.h"

#include <map>

namespace ns3::multipath::scenario
{

namespace
{

/// Makes a model whose attributes come from flags, or else from the user, or else from us.
class ModelFactory : public ObjectFactory
{
  public:
    explicit ModelFactory(const std::string& type)
    {
        SetTypeId(type);
    }

    void Suggest(const std::string& attribute, const std::string& value)
    {
        if (!IsGiven(GetTypeId(), attribute))
        {
            Set(attribute, StringValue(value));
        }
    }
};

PointerValue
GetSpeeds(const rs::Run& run)
{
    const auto speeds = CreateObject<UniformRandomVariable>();
    speeds->SetAttribute("Min", DoubleValue(run.options().min_speed));
    speeds->SetAttribute("Max", DoubleValue(run.options().max_speed));
    return {speeds};
}

/// ns-3 takes any value, and then loops for ever or moves nodes to nowhere.
template <class Value, class Test>
void
Require(const MobilityModel& model,
        const std::string& attribute,
        const std::string& what,
        Test holds)
{
    Value value;
    model.GetAttribute(attribute, value);
    if (!holds(value.Get()))
    {
        const std::string name = model.GetInstanceTypeId().GetName() + "::" + attribute;
        throw InputError(name, "--" + name + " must be " + what);
    }
}

Ptr<MobilityModel>
CreateSteadyState(const rs::Run& run, double height)
{
    ModelFactory factory("ns3::SteadyStateRandomWaypointMobilityModel");
    const std::map<std::string, double> values{{"MinSpeed", run.options().min_speed},
                                               {"MaxSpeed", run.options().max_speed},
                                               {"MinPause", run.options().pause_s},
                                               {"MaxPause", run.options().pause_s},
                                               {"MinX", 0},
                                               {"MaxX", run.options().width_m},
                                               {"MinY", 0},
                                               {"MaxY", run.options().height_m},
                                               {"Z", height}};
    for (const auto& [attribute, value] : values)
    {
        factory.Set(attribute, DoubleValue(value));
    }
    return factory.Create<MobilityModel>();
}

/// Left alone, it turns after every metre, and so gets nowhere.
Ptr<MobilityModel>
CreateRandomWalk(const rs::Run& run)
{
    ModelFactory factory("ns3::RandomWalk2dMobilityModel");
    factory.Set("Bounds", RectangleValue({0, run.options().width_m, 0, run.options().height_m}));
    factory.Set("Speed", GetSpeeds(run));
    factory.Suggest("Mode", IsGiven(factory.GetTypeId(), "Distance") ? "Distance" : "Time");
    factory.Suggest("Time", "10s");
    const auto model = factory.Create<MobilityModel>();
    Require<TimeValue>(*model, "Time", "above 0", std::mem_fn(&Time::IsStrictlyPositive));
    Require<DoubleValue>(*model, "Distance", "above 0", [](double metres) { return metres > 0; });
    return model;
}

/// Left alone, it has Alpha 1, and so never turns.
Ptr<MobilityModel>
CreateGaussMarkov(const rs::Run& run)
{
    const std::string normal = "ns3::NormalRandomVariable[Mean=0|Variance=";
    const std::string noNoise = normal + "0|Bound=1]";
    const bool flies = run.options().depth_m > 0;
    ModelFactory factory("ns3::GaussMarkovMobilityModel");
    factory.Set(
        "Bounds",
        BoxValue({0, run.options().width_m, 0, run.options().height_m, 0, run.options().depth_m}));
    factory.Set("MeanVelocity", GetSpeeds(run));
    factory.Suggest("Alpha", "0.85");
    factory.Suggest("NormalVelocity", noNoise);
    factory.Suggest("NormalDirection", normal + "0.2|Bound=0.4]");
    if (flies)
    {
        factory.Suggest("MeanPitch", "ns3::UniformRandomVariable[Min=-0.1|Max=0.1]");
        factory.Suggest("NormalPitch", normal + "0.02|Bound=0.04]");
    }
    else
    {
        factory.Set("MeanPitch", StringValue("ns3::ConstantRandomVariable[Constant=0]"));
        factory.Set("NormalPitch", StringValue(noNoise));
    }
    const auto model = factory.Create<MobilityModel>();
    Require<TimeValue>(*model, "TimeStep", "above 0", std::mem_fn(&Time::IsStrictlyPositive));
    Require<DoubleValue>(*model, "Alpha", "from 0 to 1", [](double alpha) {
        return alpha >= 0 && alpha <= 1;
    });
    return model;
}

} // namespace

Ptr<MobilityModel>
CreateStockMobility(const rs::Run& run, const Vector& start, int64_t stream)
{
    const rs::Mobility kind = run.options().mobility;
    const auto model = kind == rs::Mobility::SteadyState  ? CreateSteadyState(run, start.z)
                       : kind == rs::Mobility::RandomWalk ? CreateRandomWalk(run)
                                                          : CreateGaussMarkov(run);
    model->AssignStreams(stream);
    // The steady-state model draws its own.
    model->SetPosition(start);
    model->Initialize();
    return model;
}

} // namespace ns3::multipath::scenario
