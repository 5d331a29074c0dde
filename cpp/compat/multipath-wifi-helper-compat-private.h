// SPDX-License-Identifier: GPL-2.0-only
// How the building of WiFi devices differs between releases.

#ifndef MULTIPATH_WIFI_HELPER_COMPAT_PRIVATE_H
#define MULTIPATH_WIFI_HELPER_COMPAT_PRIVATE_H

#include "multipath-mac-compat-private.h"

#include "ns3/yans-wifi-helper.h"

#if MULTIPATH_NS3_VERSION < 37
#include "ns3/dsss-ppdu.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-phy.h"
#endif

namespace ns3::multipath
{

/// Like WifiHelper::Install, but the devices never tell the layers above to stop.
template <class Helper, class... Arguments>
auto
InstallWithoutFlowControl(Helper& wifi, const Arguments&... arguments)
{
#if MULTIPATH_NS3_VERSION >= 36
    wifi.DisableFlowControl();
    return wifi.Install(arguments...);
#else
    const auto devices = wifi.Install(arguments...);
    void (*restart)(NetDeviceQueue*, Ptr<const Mpdu>) = [](auto* gate, auto) { gate->Start(); };
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<WifiNetDevice> device = DynamicCast<WifiNetDevice>(devices.Get(i));
        const auto gate = device->GetObject<NetDeviceQueueInterface>()->GetTxQueue(0);
        for (const char* trace : {"Enqueue", "DropBeforeEnqueue"})
        {
            GetMacQueues(device->GetMac())[0]->TraceConnectWithoutContext(
                trace,
                MakeBoundCallback(restart, PeekPointer(gate)));
        }
    }
    return devices;
#endif
}

#if MULTIPATH_NS3_VERSION < 37
/// A frame cut short by an empty battery. Before ns-3.37 the receivers' copies lose that mark.
class TruncatedPpdu : public DsssPpdu
{
  public:
    static Ptr<WifiPpdu> KeepMark(Ptr<WifiPpdu> ppdu)
    {
        const bool isDsss = DynamicCast<DsssPpdu>(ppdu) != nullptr;
        return isDsss && ppdu->IsTruncatedTx() ? Create<TruncatedPpdu>(ppdu)->Copy() : ppdu;
    }

    explicit TruncatedPpdu(Ptr<WifiPpdu> ppdu)
        : DsssPpdu(ppdu->GetPsdu(), ppdu->GetTxVector(), ppdu->GetTxDuration(), ppdu->GetUid())
    {
        SetTruncatedTx();
    }

    Ptr<WifiPpdu> Copy() const override
    {
        return Ptr<WifiPpdu>(new TruncatedPpdu(*this), false);
    }
};

/// The stock PHY, but for sending a TruncatedPpdu where one is due.
class TruncatingPhy : public YansWifiPhy
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::multipath::TruncatingPhy")
                                      .SetParent<YansWifiPhy>()
                                      .AddConstructor<TruncatingPhy>();
        return tid;
    }

    void StartTx(Ptr<WifiPpdu> ppdu) override
    {
        YansWifiPhy::StartTx(TruncatedPpdu::KeepMark(ppdu));
    }
};
#endif

/// A WifiPhyHelper that creates another class of PHY.
template <class Helper>
class RetypedPhyHelper : public Helper
{
  public:
#if MULTIPATH_NS3_VERSION < 37
    RetypedPhyHelper()
    {
        SetPhyType(TruncatingPhy::GetTypeId());
    }
#endif

    void SetPhyType(TypeId type)
    {
#if MULTIPATH_NS3_VERSION >= 40
        this->m_phys.front().SetTypeId(type);
#elif MULTIPATH_NS3_VERSION >= 37
        this->m_phy.front().SetTypeId(type);
#else
        this->m_phy.SetTypeId(type);
#endif
    }
};

} // namespace ns3::multipath

#endif // MULTIPATH_WIFI_HELPER_COMPAT_PRIVATE_H
