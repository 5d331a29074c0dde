// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_MAP_RECORDER_H
#define MANET_SCENARIO_MAP_RECORDER_H

#include "json.h"
#include "network.h"

#include <set>

namespace ns3::multipath::scenario
{

/// Records positions, batteries and the paths in use, in a fixed number of frames.
class MapRecorder
{
  public:
    MapRecorder(const Settings& settings, const Network& network);

    void NotePath(const std::vector<uint32_t>& path);

    /// Records the last frame.
    void Finish();

    Json ToJson() const;

  private:
    void RecordFrame();

    const Settings& m_settings;
    const Network& m_network;
    std::set<std::vector<uint32_t>> m_paths;
    std::vector<Json> m_frames;
    double m_largestX{0};
    double m_largestY{0};
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_MAP_RECORDER_H
