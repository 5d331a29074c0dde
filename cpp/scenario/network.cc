// SPDX-License-Identifier: GPL-2.0-only

#include "network.h"

#include "connect.h"
#include "errors.h"
#include "movement.h"
#include "protocols.h"
#include "streams.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::multipath::scenario
{

namespace
{

constexpr uint32_t FIRST_ADDRESS = 0x0A000001;
constexpr uint16_t IPV4_ETHERTYPE = 0x0800;

/// ns-3 joins MAC fragments into a packet with a new uid, which the ledger could not follow.
void
RefuseFragmentation(const Ptr<NetDevice>& device, uint32_t packetSize)
{
    constexpr uint32_t UDP_TO_MAC_HEADER_BYTES = 64;
    const uint32_t frameBytes = packetSize + UDP_TO_MAC_HEADER_BYTES;
    const auto manager = DynamicCast<WifiNetDevice>(device)->GetRemoteStationManager();
    if (manager->GetFragmentationThreshold() < frameBytes)
    {
        throw InputError("--ns3::WifiRemoteStationManager::FragmentationThreshold is below the " +
                         std::to_string(frameBytes) +
                         " bytes of a data frame; fragments are not supported");
    }
}

} // namespace

Network::Network(const Settings& settings)
{
    if (settings.channel == "fast")
    {
        WaveLanHelper::UseFastSimulator();
    }
    m_nodes.Create(settings.nodes);
    InstallMovement(m_nodes, settings.movement);
    InstallRadios(settings);
    m_batteries.Install(m_nodes, settings.energy);
    InstallStack(m_nodes, settings.protocol, settings.rangeM);
    for (uint32_t node = 0; node < settings.nodes; ++node)
    {
        ListenAheadOfIp(node);
        // Ipv4AddressHelper would put a queue disc in front of the MAC's queue.
        const auto ip = GetNode(node)->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(GetDevice(node));
        ip->AddAddress(interface, {GetAddress(node), Ipv4Mask("255.255.0.0")});
        ip->SetUp(interface);
    }
}

void
Network::InstallRadios(const Settings& settings)
{
    WaveLanHelper radio;
    radio.SetRange(settings.rangeM);
    radio.SetFastChannel(settings.channel == "fast");
    radio.SetQueueLength(settings.queueLength);
    m_devices = radio.Install(m_nodes);
    RefuseFragmentation(m_devices.Get(0), settings.traffic.packetSize);
    WaveLanHelper::AssignStreams(m_devices, FIRST_RADIO_STREAM);
}

void
Network::ListenAheadOfIp(uint32_t node)
{
    m_nodeByMac[Mac48Address::ConvertFrom(GetDevice(node)->GetAddress())] = node;
    const auto listen =
        [this, node](const auto&, const auto& packet, auto, const auto& from, const auto&, auto) {
            if (m_receiveListener)
            {
                m_receiveListener(packet->GetUid(),
                                  node,
                                  m_nodeByMac.at(Mac48Address::ConvertFrom(from)));
            }
        };
    // A node calls its handlers in the order in which they came.
    GetNode(node)->RegisterProtocolHandler(ToCallback<Ptr<NetDevice>,
                                                      Ptr<const Packet>,
                                                      uint16_t,
                                                      const Address&,
                                                      const Address&,
                                                      NetDevice::PacketType>(listen),
                                           IPV4_ETHERTYPE,
                                           GetDevice(node));
}

Ipv4Address
Network::GetAddress(uint32_t node)
{
    return Ipv4Address(FIRST_ADDRESS + node);
}

uint32_t
Network::GetNodeNumber(Ipv4Address address)
{
    return address.Get() - FIRST_ADDRESS;
}

uint32_t
Network::GetSize() const
{
    return m_nodes.GetN();
}

Ptr<Node>
Network::GetNode(uint32_t node) const
{
    return m_nodes.Get(node);
}

Ptr<NetDevice>
Network::GetDevice(uint32_t node) const
{
    return m_devices.Get(node);
}

Ptr<WifiMac>
Network::GetMac(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(GetDevice(node))->GetMac();
}

Ptr<ArpCache>
Network::GetArpCache(uint32_t node) const
{
    return GetNode(node)->GetObject<Ipv4L3Protocol>()->GetInterface(RADIO_INTERFACE)->GetArpCache();
}

bool
Network::IsAlive(uint32_t node) const
{
    return !m_batteries.GetDeathTimeS(node);
}

std::string
Network::GetChannelName() const
{
    return WaveLanHelper::IsChannelFast(m_devices) ? "fast" : "stock";
}

const Batteries&
Network::GetBatteries() const
{
    return m_batteries;
}

Batteries&
Network::GetBatteries()
{
    return m_batteries;
}

void
Network::SetReceiveListener(ReceiveListener listener)
{
    m_receiveListener = std::move(listener);
}

} // namespace ns3::multipath::scenario
