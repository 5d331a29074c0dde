// SPDX-License-Identifier: GPL-2.0-only

#include "map-recorder.h"

#include "clock.h"

#include "ns3/mobility-model.h"

#include <cmath>

namespace ns3::multipath::scenario
{

namespace
{

constexpr int STEPS = 60;

double
Round(double value, double perUnit)
{
    return std::round(value * perUnit) / perUnit;
}

} // namespace

MapRecorder::MapRecorder(const Settings& settings, const Network& network)
    : m_settings(settings),
      m_network(network)
{
    for (int step = 0; step < STEPS; ++step)
    {
        Simulator::Schedule(Seconds(settings.durationS * step / STEPS),
                            &MapRecorder::RecordFrame,
                            this);
    }
}

void
MapRecorder::NotePath(const std::vector<uint32_t>& path)
{
    m_paths.insert(path);
}

void
MapRecorder::Finish()
{
    RecordFrame();
}

void
MapRecorder::RecordFrame()
{
    const std::vector<double> usedJ = m_network.GetBatteries().GetUsedJ();
    std::vector<double> x;
    std::vector<double> y;
    std::vector<std::optional<double>> remainingJ(m_settings.nodes);
    for (uint32_t node = 0; node < m_settings.nodes; ++node)
    {
        const Vector position = m_network.GetNode(node)->GetObject<MobilityModel>()->GetPosition();
        x.push_back(Round(position.x, 10));
        y.push_back(Round(position.y, 10));
        m_largestX = std::max(m_largestX, x.back());
        m_largestY = std::max(m_largestY, y.back());
        if (!usedJ.empty())
        {
            const double left = m_settings.energy.initialJ[node] - usedJ[node];
            // Only a dead node shows as empty.
            remainingJ[node] = m_network.IsAlive(node) ? std::max(Round(left, 1000), 0.001) : 0;
        }
    }
    m_frames.push_back(Json::Object({{"time_s", GetNowS()},
                                     {"x", x},
                                     {"y", y},
                                     {"remaining_j", remainingJ},
                                     {"paths", std::vector(m_paths.begin(), m_paths.end())}}));
    m_paths.clear();
}

Json
MapRecorder::ToJson() const
{
    return Json::Object({{"width_m", std::max(m_settings.movement.widthM, m_largestX)},
                         {"height_m", std::max(m_settings.movement.heightM, m_largestY)},
                         {"range_m", m_settings.rangeM},
                         {"frames", m_frames}});
}

} // namespace ns3::multipath::scenario
