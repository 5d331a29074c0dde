// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_WAVELAN_HELPER_H
#define MULTIPATH_WAVELAN_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <optional>
#include <string>

namespace ns3
{

/**
 * @ingroup manet-multipath
 * Installs the radio of the MANET literature, ns-2's 914 MHz WaveLAN, as ns-3 802.11b devices:
 * ad hoc, 2 Mb/s, two-ray ground, decoding to 250 m and carrier sense to 550 m.
 * Values out of range throw std::invalid_argument.
 */
class WaveLanHelper
{
  public:
    /**
     * Selects the event loop that lets the fast channel pass over idle nodes.
     * Call it before the first node is created. It holds for later simulations too.
     */
    static void UseFastSimulator(bool enable = true);

    /// Sets how far frames are decoded, from 1 to 100,000 m. They are sensed 2.2 times as far.
    void SetRange(double metres);

    /**
     * Over the ground, a higher antenna reaches further. With true, only the distance counts, as
     * if both nodes stood at z = 0. If this is never called, a node off the ground gets a warning.
     */
    void SetRangeAtAnyHeight(bool keep);

    /// Sets whether RTS and CTS precede each unicast frame, as in ns-2. By default they do not.
    void SetRts(bool rts);

    /**
     * Sets the rate of broadcasts, RTS, CTS and ACK: 2 Mb/s, the default, or 1 as in ns-2.
     * At 1 Mb/s each device keeps a record of every other, so a channel takes at most 2,000.
     */
    void SetBasicRate(double mbps);

    /// Chooses between the fast channel, which is the default, and YansWifiChannel.
    void SetFastChannel(bool fast);

    /// Sets how many frames a MAC queue holds. The default is 50.
    void SetQueueLength(uint32_t packets);

    /// Puts the nodes on one new channel. Each needs a mobility model before the simulation runs.
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /// @return whether the devices are on a fast channel that has not fallen back to the stock one
    static bool IsChannelFast(const NetDeviceContainer& devices);

    /// @return the number of streams assigned
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

    /// Writes PREFIX-node-device.pcap for each device, with radiotap headers.
    static void EnablePcap(const std::string& prefix, const NetDeviceContainer& devices);

  private:
    double m_rangeM{250};
    std::optional<bool> m_rangeAtAnyHeight;
    bool m_rts{false};
    bool m_slowBasicRate{false};
    bool m_fast{true};
    uint32_t m_queueLength{50};
};

} // namespace ns3

#endif // MULTIPATH_WAVELAN_HELPER_H
