// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_RADIO_FIXTURE_H
#define MULTIPATH_RADIO_FIXTURE_H

#include "../radio/fast/multipath-fast-channel-private.h"
#include "multipath-test-suite.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <deque>
#include <functional>
#include <vector>

namespace ns3::multipath
{

/// WaveLAN nodes with nothing above the MAC, in a simulation of their own.
class RadioFixture
{
  public:
    static constexpr int BROADCAST = -1;

    struct Station
    {
        Ptr<Node> node;
        Ptr<WifiNetDevice> device;
        std::vector<Time> sent;     ///< when each frame began, ACKs included
        std::vector<Time> received; ///< when each frame was passed up
        std::function<void(Ptr<const Packet>)> onReceive;

        bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&)
        {
            received.push_back(Simulator::Now());
            if (onReceive)
            {
                onReceive(packet);
            }
            return true;
        }

        void NotifySent(Ptr<const Packet>, double)
        {
            sent.push_back(Simulator::Now());
        }
    };

    /// Nodes that still need a mobility model, and then Install.
    RadioFixture(bool fastSimulator, std::size_t count)
    {
        Simulator::Destroy();
        // Or on an unchecked ns-3 the tests would compare the stock channel with itself.
        FastChannel::AllowUnchecked();
        WaveLanHelper::UseFastSimulator(fastSimulator);
        nodes.Create(count);
    }

    /// Still nodes along a line.
    RadioFixture(bool fast, const std::vector<double>& places, WaveLanHelper radio = {})
        : RadioFixture(fast, places.size())
    {
        for (std::size_t i = 0; i < places.size(); ++i)
        {
            const auto mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition(Vector(places[i], 0, 0));
            nodes.Get(i)->AggregateObject(mobility);
        }
        radio.SetFastChannel(fast);
        Install(radio);
    }

    RadioFixture(const RadioFixture&) = delete;
    RadioFixture& operator=(const RadioFixture&) = delete;

    ~RadioFixture()
    {
        Simulator::Destroy();
        WaveLanHelper::UseFastSimulator(false);
    }

    void Install(const WaveLanHelper& radio)
    {
        devices = radio.Install(nodes);
        WaveLanHelper::AssignStreams(devices, 0);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            Station& station = stations.emplace_back();
            station.node = nodes.Get(i);
            station.device = DynamicCast<WifiNetDevice>(devices.Get(i));
            station.device->SetReceiveCallback(MakeCallback(&Station::Receive, &station));
            station.device->GetPhy()->TraceConnectWithoutContext(
                "PhyTxBegin",
                MakeCallback(&Station::NotifySent, &station));
        }
    }

    /// Hands a payload to a device after a delay.
    void Send(Time delay, int from, int to, uint32_t bytes)
    {
        Simulator::ScheduleWithContext(from, delay, &Call, [this, from, to, bytes] {
            const auto device = devices.Get(from);
            device->Send(Create<Packet>(bytes),
                         to == BROADCAST ? device->GetBroadcast() : devices.Get(to)->GetAddress(),
                         0x88b5);
        });
    }

    static void RunFor(Time duration)
    {
        Simulator::Stop(duration);
        Simulator::Run();
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    std::deque<Station> stations;
};

} // namespace ns3::multipath

#endif // MULTIPATH_RADIO_FIXTURE_H
