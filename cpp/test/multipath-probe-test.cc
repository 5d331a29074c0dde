// SPDX-License-Identifier: GPL-2.0-only
// Following a path from node to node with empty packets, as NetAnim's route tracking does.

#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"

namespace ns3::multipath
{
namespace
{

using Nodes = std::vector<uint32_t>;

/// @return the nodes from the source on, as far as they know a way
Nodes
Follow(const TestNetwork& net, uint32_t source, uint32_t sink)
{
    Ipv4Header header;
    header.SetDestination(net.GetAddress(sink));
    Nodes path{source};
    while (path.back() != sink && path.size() <= net.GetNodes().GetN())
    {
        Socket::SocketErrno error{};
        const auto route =
            net.GetRouting(path.back())->RouteOutput(Create<Packet>(), header, nullptr, error);
        if (route->GetGateway().IsLocalhost())
        {
            break;
        }
        path.push_back(route->GetGateway().Get() - net.GetAddress(0).Get());
    }
    return path;
}

class ProbeTest : public ProtocolTestCase
{
  public:
    explicit ProbeTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "shows a probe the next packet's path, and is not changed")
    {
    }

  private:
    /// @return when the packets arrived, and how many control messages were sent
    std::pair<std::vector<Time>, uint32_t> Simulate(bool probes)
    {
        // Node 0 has two ways to node 3, whose neighbour is the sink.
        auto places = TestNetwork::Diamond();
        places.emplace_back(560, 0, 0);
        TestNetwork net(ManetMultipathHelper(m_protocol), places);
        Recorder tally;
        Config::Connect("/NodeList/*/$ns3::Ipv4L3Protocol/UnicastForward",
                        MakeCallback(&ProbeTest::NoteRelay, this));
        const TestFlow& flow = net.AddFlow(0, 4, 40, Seconds(1), Seconds(0.25));
        // Packets leave until 10.75 s. The probes go on, and must keep no node or path active.
        for (uint32_t i = 0; i < 80; ++i)
        {
            net.RunUntil(Seconds(0.25 * i + 0.249));
            const Nodes shown = probes ? Follow(net, 0, 4) : Nodes();
            m_taken = {0};
            net.RunUntil(Seconds(0.25 * i + 0.45));
            m_taken.push_back(4);
            if (probes && i < 3)
            {
                NS_TEST_EXPECT_MSG_EQ(shown.size(), 1, "no path before the search");
            }
            if (probes && i >= 20 && i < 43)
            {
                NS_TEST_EXPECT_MSG_EQ((shown == m_taken), true, "the path of packet " << i - 3);
            }
        }
        std::vector<Time> times;
        for (const auto& arrival : flow.GetArrivals())
        {
            times.push_back(arrival.time);
        }
        return {times, tally["tx"]};
    }

    void NoteRelay(std::string context, const Ipv4Header&, Ptr<const Packet>, uint32_t)
    {
        m_taken.push_back(std::stoul(context.substr(std::string("/NodeList/").size())));
    }

    void DoRun() override
    {
        const auto [times, messages] = Simulate(false);
        const auto [probedTimes, probedMessages] = Simulate(true);
        NS_TEST_EXPECT_MSG_EQ(times.size(), 40, "packets");
        NS_TEST_EXPECT_MSG_EQ(probedMessages, messages, "control messages");
        NS_TEST_EXPECT_MSG_EQ((probedTimes == times), true, "times of arrival");
    }

    Nodes m_taken;
};

const TestCases g_cases(ForEachProtocol<ProbeTest>());

} // namespace
} // namespace ns3::multipath
