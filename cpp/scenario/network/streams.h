// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_STREAMS_H
#define MANET_SCENARIO_STREAMS_H

#include "ns3/random-variable-stream.h"

namespace ns3::multipath::scenario
{

/**
 * Each user of randomness has ns-3 streams of its own, so that movement, batteries and flows depend
 * on the run number alone. Changing a number here changes every published result.
 */
constexpr int64_t FLOW_PAIR_STREAM = 0;
constexpr int64_t FLOW_START_STREAM = 1;
constexpr int64_t BATTERY_STREAM = 2;
constexpr int64_t ATTACKER_STREAM = 3;
constexpr int64_t FIRST_FADING_STREAM = 10;
constexpr int64_t FIRST_MOVEMENT_STREAM = 100;
constexpr int64_t FIRST_FLOW_GAP_STREAM = 50000;
constexpr int64_t FIRST_MODEL_STREAM = 100000;
constexpr int64_t STREAMS_PER_MODEL = 32;
constexpr int64_t FIRST_RADIO_STREAM = 1000000;
constexpr int64_t FIRST_STACK_STREAM = 2000000;
constexpr int64_t FIRST_ROUTING_STREAM = 3000000;
constexpr int64_t FIRST_GREYHOLE_STREAM = 4000000;

inline Ptr<UniformRandomVariable>
OpenStream(int64_t stream)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    return random;
}

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_STREAMS_H
