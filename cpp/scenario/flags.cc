// SPDX-License-Identifier: GPL-2.0-only

#include "flags.h"

#include "protocols.h"

namespace ns3::multipath::scenario
{

const std::vector<Flag>&
GetFlags()
{
    using T = Flag::Type;
    // clang-format off
    static const std::vector<Flag> flags{
        {"protocol", T::CHOICE, "aomr-lm", "Routing protocol", "", {}, {}, GetProtocolNames()},
        {"nodes", T::INT, "90", "Number of nodes", "", 2, MAX_NODES},
        {"duration", T::FLOAT, "300", "Simulated time", "s", 0.001, MAX_SECONDS},

        {"width", T::FLOAT, "840", "Width of the area", "m", 1, MAX_METRES},
        {"height", T::FLOAT, "840", "Height of the area", "m", 1, MAX_METRES},
        {"minSpeed", T::FLOAT, "0.1", "Lowest random waypoint speed", "m/s", 0, 1000},
        {"maxSpeed", T::FLOAT, "5", "Highest random waypoint speed; 0 keeps nodes still", "m/s", 0, 1000},
        {"pause", T::FLOAT, "0", "Pause at each waypoint", "s", 0, MAX_SECONDS},
        {"mobilityTrace", T::FILE, "", "ns-2 movement file in place of random waypoint"},

        {"range", T::FLOAT, "250", "Distance up to which frames are decoded", "m", 1, 100000},
        {"channel", T::CHOICE, "fast", "WiFi channel; both give the same results", "", {}, {}, {"fast", "stock"}},
        {"queueLength", T::INT, "50", "Length of each node's MAC queue", "packets", 1, 100000},

        {"flows", T::INT, "1", "Number of flows between random distinct pairs", "", 0, MAX_FLOWS},
        {"flowList", T::LIST, "", "Flows by node number, as 0:3,1:2, or 0:3@2.5 to start at 2.5 s"},
        {"rate", T::FLOAT, "4", "Sending rate of each flow", "packets/s", 0.0001, 100000},
        {"packetSize", T::INT, "512", "UDP payload", "bytes", 1, 2268},

        {"energyModel", T::CHOICE, "addressed", "Which frames a node pays for", "", {}, {}, {"addressed", "overhearing", "stock", "none"}},
        {"batteryMin", T::FLOAT, "10", "Lowest random starting energy", "J", 1e-6, MAX_JOULES},
        {"batteryMax", T::FLOAT, "60", "Highest random starting energy", "J", 1e-6, MAX_JOULES},
        {"batteries", T::LIST, "", "Each node's starting energy, as 50,10,30, or one value for all", "J"},
        {"batteryMah", T::FLOAT, "", "Every node's starting charge", "mAh", 1e-6, 1e6},
        {"endBattery", T::FLOAT, "", "Starting energy of every flow's source and sink", "J", 1e-6, MAX_JOULES},
        {"capacity", T::FLOAT, "", "Every battery's capacity, if not its starting energy", "J", 1e-6, MAX_JOULES},
        {"voltage", T::FLOAT, "3", "Battery voltage, which turns mA into W and mAh into J", "V", 0.1, 100},
        {"txPower", T::FLOAT, "0.2818", "Draw while sending", "W", 0, 1000},
        {"rxPower", T::FLOAT, "0.2818", "Draw while receiving", "W", 0, 1000},
        {"idlePower", T::FLOAT, "0", "Draw at other times", "W", 0, 1000},
        {"txCurrent", T::FLOAT, "", "Draw while sending, in place of txPower", "mA", 0, 100000},
        {"rxCurrent", T::FLOAT, "", "Draw while receiving, in place of rxPower", "mA", 0, 100000},
        {"idleCurrent", T::FLOAT, "", "Draw at other times, in place of idlePower", "mA", 0, 100000},

        {"sampleInterval", T::FLOAT, "", "Step of the time series, if not a 30th of the duration", "s", 1e-6, MAX_SECONDS},
        {"map", T::BOOL, "false", "Add positions, batteries and paths over time to the result"},
        {"pcap", T::STRING, "", "Write a capture for each node, with this prefix"},
        {"netanim", T::STRING, "", "Write this NetAnim file"},
        {"check", T::BOOL, "false", "Check all flags and files, and run nothing"},
        {"describe", T::BOOL, "false", "Print protocols, flags and attributes as JSON, and run nothing"},
    };
    // clang-format on
    return flags;
}

const Flag*
FindFlag(const std::string& name)
{
    for (const auto& flag : GetFlags())
    {
        if (flag.name == name)
        {
            return &flag;
        }
    }
    return nullptr;
}

} // namespace ns3::multipath::scenario
