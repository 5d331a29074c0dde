// SPDX-License-Identifier: GPL-2.0-only

#include "captures.h"

#include "ns3/multipath-config.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#if MULTIPATH_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <cerrno>
#include <cstring>

namespace ns3::multipath::scenario
{

/// One radio's capture, written by ns-3's own functions. The first write that fails ends the run.
class Captures::Pcap : private YansWifiPhyHelper
{
  public:
    Pcap(std::string path, const Ptr<WifiNetDevice>& device)
        : m_path(std::move(path))
    {
        // pcap's number for it, whose name differs between releases of ns-3.
        constexpr auto RADIOTAP = static_cast<PcapHelper::DataLinkType>(127);
        Attempt([this] { m_file->Open(m_path, std::ios::out); });
        Attempt([this] { m_file->Init(RADIOTAP); });
#if MULTIPATH_NS3_VERSION >= 43
        m_target = std::make_shared<PcapFilesInfo>(m_path,
                                                   RADIOTAP,
                                                   PcapCaptureType::PCAP_PER_DEVICE,
                                                   device);
        m_target->files[0] = m_file;
#endif
        Sniff(device->GetPhy(), "MonitorSnifferTx", &PcapSniffTxEvent);
        Sniff(device->GetPhy(), "MonitorSnifferRx", &PcapSniffRxEvent);
    }

    /// Empty if the file is whole.
    std::string Close()
    {
        Attempt([this] { m_file->Close(); });
        return m_error;
    }

  private:
#if MULTIPATH_NS3_VERSION >= 43
    std::shared_ptr<PcapFilesInfo> m_target;

    template <class... Frame>
    void Sniff(const Ptr<WifiPhy>& phy,
               const char* source,
               void (*write)(const std::shared_ptr<PcapFilesInfo>&, uint8_t, Frame...))
    {
        Connect<Frame...>(phy, source, [this, write](const auto&... frame) {
            Attempt([&] { write(m_target, 0, frame...); });
        });
    }
#else
    template <class... Frame>
    void Sniff(const Ptr<WifiPhy>& phy,
               const char* source,
               void (*write)(Ptr<PcapFileWrapper>, Frame...))
    {
        Connect<Frame...>(phy, source, [this, write](const auto&... frame) {
            Attempt([&] { write(m_file, frame...); });
        });
    }
#endif

    void Attempt(const std::function<void()>& work)
    {
        if (!m_error.empty())
        {
            return;
        }
        work();
        if (m_file->Fail())
        {
            const char* cause = std::strerror(errno);
            m_error = "--pcap: cannot write " + m_path + ": " + cause;
            Simulator::Stop(Seconds(0));
        }
    }

    std::string m_path;
    Ptr<PcapFileWrapper> m_file{CreateObject<PcapFileWrapper>()};
    std::string m_error;
};

Captures::Captures(rs::Run& run, const Network& network)
    : m_run(run)
{
    for (uint32_t node = 0; node < network.GetSize() && run.options().has_pcap; ++node)
    {
        const auto device = DynamicCast<WifiNetDevice>(network.GetDevice(node));
        m_pcaps.push_back(std::make_shared<Pcap>(ToString(run.pcap_path(node)), device));
    }
#if MULTIPATH_HAVE_NETANIM
    if (run.options().has_netanim)
    {
        auto animation = std::make_shared<AnimationInterface>(std::string(run.open_netanim()));
        // By default the file would stop, unannounced, after 100,000 packets or an hour.
        animation->SetMaxPktsPerTraceFile(UINT64_MAX);
        animation->SetStopTime(Seconds(run.options().duration_s));
        m_animation = animation;
    }
#endif
    if (run.options().has_flowmon)
    {
        m_flowMonitorPath = std::string(run.open_flowmon());
        m_flowMonitor.InstallAll();
    }
}

void
Captures::Close()
{
    m_animation.reset();
    if (!m_flowMonitorPath.empty())
    {
        m_flowMonitor.SerializeToXmlFile(m_flowMonitorPath, true, true);
    }
    m_run.close_outputs();
    for (const auto& pcap : m_pcaps)
    {
        if (const std::string error = pcap->Close(); !error.empty())
        {
            throw std::runtime_error(error);
        }
    }
}

} // namespace ns3::multipath::scenario
