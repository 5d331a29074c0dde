// SPDX-License-Identifier: GPL-2.0-only

#include "sampler.h"

#include "ns3/mobility-model.h"

namespace ns3::multipath::scenario
{

Sampler::Sampler(rs::Run& run, const Network& network)
    : m_run(run),
      m_network(network)
{
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        WatchTurns(node);
    }
    Simulator::ScheduleNow(&Sampler::SampleAndWait, this, 0);
    constexpr int MAP_STEPS = 60;
    for (int step = 0; step < MAP_STEPS && run.options().has_map; ++step)
    {
        Simulator::Schedule(Seconds(run.options().duration_s * step / MAP_STEPS),
                            &Sampler::RecordFrame,
                            this);
    }
}

void
Sampler::WatchTurns(uint32_t node)
{
    const auto turn = [this, node](const auto& model) {
        const Vector from = model->GetPosition();
        const Vector velocity = model->GetVelocity();
        m_run.turned(GetNowNs(),
                     node,
                     {from.x, from.y, from.z},
                     {velocity.x, velocity.y, velocity.z});
    };
    const auto model = m_network.GetNode(node)->GetObject<MobilityModel>();
    Connect<Ptr<const MobilityModel>>(model, "CourseChange", turn);
    turn(model);
}

void
Sampler::Finish()
{
    m_run.sample(GetNowNs(), m_network.GetUsedJ());
    RecordFrame();
}

void
Sampler::SampleAndWait(uint32_t number)
{
    m_run.sample(GetNowNs(), m_network.GetUsedJ());
    const Time next = Seconds((number + 1) * m_network.GetPlan().sample_interval_s);
    if (next < Seconds(m_run.options().duration_s) - NanoSeconds(1))
    {
        Simulator::Schedule(next - Simulator::Now(), &Sampler::SampleAndWait, this, number + 1);
    }
}

void
Sampler::RecordFrame()
{
    std::vector<double> xyz;
    for (uint32_t node = 0; node < m_network.GetSize(); ++node)
    {
        const Vector position = m_network.GetNode(node)->GetObject<MobilityModel>()->GetPosition();
        xyz.insert(xyz.end(), {position.x, position.y, position.z});
    }
    m_run.frame(GetNowNs(), {xyz.data(), xyz.size()}, m_network.GetUsedJ());
}

} // namespace ns3::multipath::scenario
