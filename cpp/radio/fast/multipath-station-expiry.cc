// SPDX-License-Identifier: GPL-2.0-only

#include "../../compat/multipath-diagnostics-private.h"
#include "multipath-fast-compat-private.h"
#include "multipath-station-expiry-private.h"

#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::multipath
{
namespace
{

/// Runs when the device is given a frame: a timer would keep a simulation from ever ending.
class StationExpiry : public SimpleRefCount<StationExpiry>
{
  public:
    StationExpiry(Txop& txop, WifiRemoteStationManager& stations)
        : m_txop(txop),
          m_stations(stations),
          m_due(Simulator::Now() + Seconds(LIFETIME_S))
    {
    }

    void NotifyMacTx(Ptr<const Packet>)
    {
        if (Simulator::Now() < m_due || !m_txop.GetWifiMacQueue()->QueueBase::IsEmpty() ||
            GetAccessStatus(m_txop) != Txop::NOT_REQUESTED)
        {
            return;
        }
        m_due = Simulator::Now() + Seconds(LIFETIME_S);
        // They set the rate of an ACK, which may be due right now.
        std::vector<WifiMode> basicModes;
        basicModes.reserve(m_stations.GetNBasicModes());
        for (uint8_t i = 0; i < m_stations.GetNBasicModes(); ++i)
        {
            basicModes.push_back(m_stations.GetBasicMode(i));
        }
        m_stations.Reset();
        for (const WifiMode& mode : basicModes)
        {
            m_stations.AddBasicMode(mode);
        }
    }

  private:
    static constexpr double LIFETIME_S = 200;

    Txop& m_txop;
    WifiRemoteStationManager& m_stations;
    Time m_due;
};

} // namespace

void
ExpireStationRecords(Ptr<WifiNetDevice> device)
{
    const auto mac = DynamicCast<FullWifiMac>(device->GetMac());
    if (!mac->GetQosSupported())
    {
        const auto expiry = Create<StationExpiry>(std::ref(*mac->GetTxop()),
                                                  std::ref(*device->GetRemoteStationManager()));
        ConnectTrace(*mac, "MacTx", MakeCallback(&StationExpiry::NotifyMacTx, expiry));
    }
}

} // namespace ns3::multipath
