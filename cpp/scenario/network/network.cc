// SPDX-License-Identifier: GPL-2.0-only

#include "network.h"

#include "../../compat/multipath-mac-compat-private.h"
#include "../../energy/multipath-radio-switch-private.h"
#include "../libraries.h"
#include "attackers.h"
#include "movement.h"
#include "protocols.h"
#include "radios.h"
#include "shortcut.h"
#include "streams.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/multipath-energy-helper.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multipath::scenario
{

namespace
{

constexpr uint32_t FIRST_ADDRESS = 0x0A000001;
constexpr uint16_t IPV4_ETHERTYPE = 0x0800;

std::vector<double>
DrawUniform(int64_t stream, size_t count)
{
    const auto random = OpenStream(stream);
    std::vector<double> draws(count);
    std::generate(draws.begin(), draws.end(), [&random] { return random->GetValue(0, 1); });
    return draws;
}

rs::Plan
DrawPlan(rs::Run& run)
{
    const uint32_t nodes = run.plan().nodes;
    const auto random = OpenStream(FLOW_PAIR_STREAM);
    while (run.lacks_pairs())
    {
        const uint32_t source = random->GetInteger(0, nodes - 1);
        run.offer_pair(source, random->GetInteger(0, nodes - 1));
    }
    run.draw(DrawUniform(FLOW_START_STREAM, run.plan().flows.size()),
             DrawUniform(BATTERY_STREAM, nodes));
    if (run.lacks_attackers())
    {
        run.draw_attackers(DrawUniform(ATTACKER_STREAM, nodes));
    }
    return run.plan();
}

/// Our protocols see to this themselves. ARP would hold 3 packets, and shun a neighbour for 100 s.
void
EaseArp(ArpCache& arp)
{
    if (!IsGiven(ArpCache::GetTypeId(), "PendingQueueSize"))
    {
        arp.SetAttribute("PendingQueueSize", UintegerValue(Network::ARP_QUEUE));
    }
    if (!IsGiven(ArpCache::GetTypeId(), "DeadTimeout"))
    {
        arp.SetDeadTimeout(Seconds(0));
    }
}

} // namespace

Network::Network(rs::Run& run)
    : m_run(run),
      m_plan(DrawPlan(run)),
      m_dead(m_plan.nodes),
      m_off(m_plan.nodes)
{
    if (run.options().wants_fast_channel)
    {
        WaveLanHelper::UseFastSimulator();
    }
    m_nodes.Create(m_plan.nodes);
    InstallMovement(m_nodes, run);
    m_devices = InstallRadios(m_nodes, run, m_plan);
    InstallBatteries();
    InstallStack(m_nodes, GetProtocol(run), run.options().range_m);
    for (uint32_t node = 0; node < m_plan.nodes; ++node)
    {
        ListenAheadOfIp(node);
        // Ipv4AddressHelper would put a queue disc in front of the MAC's queue.
        const auto ip = GetNode(node)->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(GetDevice(node));
        ip->AddAddress(interface, {GetAddress(node), Ipv4Mask("255.255.0.0")});
        ip->SetUp(interface);
        if (IsStockProtocol(GetProtocol(run)))
        {
            EaseArp(*GetArpCache(node));
        }
    }
    CallInstallers(m_nodes, run.options());
    InstallShortcuts(m_devices);
    InstallAttackers(*this, run);
    for (const auto& [timeS, node, on] : m_plan.switches)
    {
        Simulator::ScheduleWithContext(node, Seconds(timeS), &Network::Switch, this, node, on);
    }
}

void
Network::InstallBatteries()
{
    using Model = RadioEnergyHelper::Model;
    const std::map<rs::EnergyModel, Model> models{
        {rs::EnergyModel::Addressed, Model::ADDRESSED},
        {rs::EnergyModel::Overhearing, Model::OVERHEARING},
        {rs::EnergyModel::Stock, Model::STOCK}};
    const rs::EnergyModel model = m_run.options().energy_model;
    if (model == rs::EnergyModel::None)
    {
        return;
    }
    RadioEnergyHelper energy;
    energy.SetModel(models.at(model));
    energy.SetVoltage(m_run.options().voltage);
    energy.SetTxPowerExponent(m_run.options().tx_power_exponent, m_run.options().range_m);
    energy.SetPowerDraw(m_plan.draws_w[0], m_plan.draws_w[1], m_plan.draws_w[2]);
    for (uint32_t node = 0; node < m_plan.nodes; ++node)
    {
        const double initialJ = m_plan.initial_j[node];
        m_batteries.push_back(energy.Install(GetNode(node),
                                             initialJ,
                                             std::max(initialJ, m_run.options().capacity_j)));
        // This fires before the radio goes off.
        Connect<>(m_batteries.back(), "Depleted", [this, node] {
            m_dead[node] = true;
            m_run.died(GetNowNs(), node);
        });
        if (m_run.options().load_w > 0)
        {
            InstallLoad(node);
        }
    }
}

void
Network::InstallLoad(uint32_t node)
{
    const auto& load = m_loads.emplace_back(CreateObject<SimpleDeviceEnergyModel>());
    load->SetNode(GetNode(node));
    load->SetEnergySource(m_batteries[node]);
    m_batteries[node]->AppendDeviceEnergyModel(load);
    SwitchLoad(node, true);
}

void
Network::SwitchLoad(uint32_t node, bool on)
{
    if (!m_loads.empty())
    {
        m_loads[node]->SetCurrentA(on ? m_run.options().load_w / m_run.options().voltage : 0);
    }
}

void
Network::Switch(uint32_t node, bool on)
{
    if (!IsAlive(node))
    {
        return;
    }
    // ns-3's protocols do not start again on an interface that has been down: its AODV, for one,
    // sends no more HELLOs. So they keep their interface, and lose only their radio.
    const bool keepsInterface = IsStockProtocol(GetProtocol(m_run));
    const auto ip = GetNode(node)->GetObject<Ipv4>();
    if (on && keepsInterface)
    {
        // Nothing is left of what they tried meanwhile.
        GetArpCache(node)->Flush();
        for (const auto& queue : GetMacQueues(GetMac(node)))
        {
            DropExpiredMpdus(queue);
            queue->Flush();
        }
    }
    m_off[node] = !on;
    m_run.switched(GetNowNs(), node, on);
    SwitchLoad(node, on);
    if (!on && !keepsInterface)
    {
        ip->SetDown(RADIO_INTERFACE);
    }
    SwitchRadio(DynamicCast<WifiNetDevice>(GetDevice(node)), on);
    if (on && !keepsInterface)
    {
        ip->SetUp(RADIO_INTERFACE);
    }
}

void
Network::ListenAheadOfIp(uint32_t node)
{
    m_nodeByMac[Mac48Address::ConvertFrom(GetDevice(node)->GetAddress())] = node;
    const auto listen =
        [this, node](const auto&, const auto& packet, auto, const auto& from, const auto&, auto) {
            const uint32_t sender = GetNodeNumber(Mac48Address::ConvertFrom(from));
            m_run.received(GetNowNs(), packet->GetUid(), node, sender);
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
Network::GetNodeNumber(Mac48Address address) const
{
    return m_nodeByMac.at(address);
}

const rs::Plan&
Network::GetPlan() const
{
    return m_plan;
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
    return !m_dead[node];
}

bool
Network::IsUp(uint32_t node) const
{
    return IsAlive(node) && !m_off[node];
}

std::string
Network::GetChannelName() const
{
    return WaveLanHelper::IsChannelFast(m_devices) ? "fast" : "stock";
}

std::vector<double>
Network::GetUsedJ() const
{
    std::vector<double> usedJ;
    usedJ.reserve(m_batteries.size());
    for (const auto& battery : m_batteries)
    {
        usedJ.push_back(battery->GetUsedEnergy());
    }
    return usedJ;
}

} // namespace ns3::multipath::scenario
