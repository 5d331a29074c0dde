// SPDX-License-Identifier: GPL-2.0-only

#include "captures.h"

#include "errors.h"

#include "ns3/multipath-config.h"
#include "ns3/yans-wifi-helper.h"

#if MULTIPATH_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <cerrno>
#include <cstring>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::multipath::scenario
{

namespace
{

std::string
GetPcapName(const Settings& settings, uint32_t node)
{
    return settings.pcapPrefix + "-" + std::to_string(node) + "-0.pcap";
}

void
CheckWritable(const std::string& flag, const std::string& path)
{
    struct stat status = {};
    const bool exists = stat(path.c_str(), &status) == 0;
    const std::string folder = path.substr(0, path.rfind('/') + 1) + ".";
    if (exists && S_ISDIR(status.st_mode))
    {
        throw InputError(flag + ": cannot write " + path + ": it is a folder");
    }
    if ((!exists && errno != ENOENT) || access((exists ? path : folder).c_str(), W_OK) != 0)
    {
        throw InputError(flag + ": cannot write " + path + ": " + std::strerror(errno));
    }
}

/// ns-3 keeps every node's capture open, and aborts when the system refuses one.
void
AllowOpenFiles(uint32_t nodes)
{
    const rlim_t needed = nodes + 32;
    rlimit limit{};
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed)
    {
        return;
    }
    limit.rlim_cur = needed;
    if (setrlimit(RLIMIT_NOFILE, &limit) != 0)
    {
        throw InputError("--pcap: " + std::to_string(nodes) + " nodes need " +
                         std::to_string(needed) + " open files, more than 'ulimit -Hn' allows");
    }
}

} // namespace

void
CheckCaptures(const Settings& settings)
{
    if (!settings.pcapPrefix.empty())
    {
        AllowOpenFiles(settings.nodes);
        for (uint32_t node = 0; node < settings.nodes; ++node)
        {
            CheckWritable("--pcap", GetPcapName(settings, node));
        }
    }
    if (!settings.netanimFile.empty())
    {
        CheckWritable("--netanim", settings.netanimFile);
#if !MULTIPATH_HAVE_NETANIM
        throw InputError("--netanim: this ns-3 was built without its netanim module");
#endif
    }
}

std::shared_ptr<void>
StartCaptures(const Settings& settings, const Network& network)
{
    if (!settings.pcapPrefix.empty())
    {
        YansWifiPhyHelper phy;
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        for (uint32_t node = 0; node < settings.nodes; ++node)
        {
            phy.EnablePcap(GetPcapName(settings, node), network.GetDevice(node), false, true);
        }
    }
#if MULTIPATH_HAVE_NETANIM
    if (!settings.netanimFile.empty())
    {
        auto animation = std::make_shared<AnimationInterface>(settings.netanimFile);
        // By default the file would stop, unannounced, after 100,000 packets or an hour.
        animation->SetMaxPktsPerTraceFile(UINT64_MAX);
        animation->SetStopTime(Seconds(settings.durationS));
        return animation;
    }
#endif
    return nullptr;
}

} // namespace ns3::multipath::scenario
