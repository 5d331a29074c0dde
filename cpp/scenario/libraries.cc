// SPDX-License-Identifier: GPL-2.0-only

#include "libraries.h"

#include "abort-guard.h"
#include "network/streams.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/multipath-config.h"

#include <dlfcn.h>
#include <link.h>
#include <set>

namespace ns3::multipath::scenario
{

namespace
{

using Installer = void (*)(const NodeContainer& nodes, int64_t stream);

struct LoadedLibrary
{
    std::string path;
    Installer installer;             ///< or null
    std::set<std::string> protocols; ///< those that it has registered
};

std::vector<LoadedLibrary>&
GetLoadedLibraries()
{
    static std::vector<LoadedLibrary> libraries;
    return libraries;
}

bool
Contains(const std::string& text, const std::string& part)
{
    return text.find(part) != std::string::npos;
}

bool
IsNs3Shared()
{
    const auto isNs3 = [](dl_phdr_info* library, size_t, void*) {
        return static_cast<int>(Contains(library->dlpi_name, "libns3"));
    };
    return dl_iterate_phdr(isNs3, nullptr) != 0;
}

/// A second copy of ns-3 or of this module would crash the program while it is being loaded.
std::string
ExplainClash(const rs::Library& library)
{
    if (!IsNs3Shared())
    {
        return "this manet-scenario is linked statically, so it cannot load a library; use a "
               "shared build, or enable the module in ns-3's static build and leave out --load";
    }
    std::string clash;
    for (const auto& needed : library.needs)
    {
        const std::string name(needed);
        if (name.rfind("libns3", 0) != 0 ||
            dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD) != nullptr)
        {
            continue;
        }
        if (Contains(name, "-core") || Contains(name, "-monolib"))
        {
            return "it was built for another ns-3, with " + name +
                   "; build it against this program's ns-" MULTIPATH_NS3_RELEASE;
        }
        if (Contains(name, "-manet-multipath"))
        {
            clash = "it needs " + name +
                    ", of which this program holds its own copy; use only ns-3's classes, such as "
                    "EnergySourceContainer for the battery, or build both in ns-3's contrib/";
        }
    }
    return clash;
}

LoadedLibrary
Load(const rs::Library& library)
{
    const std::string path(library.path);
    const std::string prefix = "--load: " + path + ": ";
    if (const std::string clash = ExplainClash(library); !clash.empty())
    {
        throw InputError("load", prefix + clash);
    }
    const uint16_t knownTypes = TypeId::GetRegisteredN();
    const AbortGuard guard("load",
                           prefix +
                               "ns-3 refuses it; does a TypeId lack SetParent, or reuse a name?");
    // Without a slash, dlopen would search the system's folders and not this one.
    void* handle =
        dlopen((Contains(path, "/") ? path : "./" + path).c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (handle == nullptr)
    {
        throw InputError("load",
                         prefix + dlerror() +
                             "; it must be built against ns-" MULTIPATH_NS3_RELEASE
                             ", and linked to all that it uses");
    }
    void* installer = dlsym(handle, "ManetInstall");
    if (installer == nullptr)
    {
        // Its name if `extern "C"` was left out.
        installer = dlsym(handle, "_Z12ManetInstallRKN3ns313NodeContainerEl");
    }
    LoadedLibrary loaded{path, reinterpret_cast<Installer>(installer), {}};
    if (loaded.installer == nullptr && TypeId::GetRegisteredN() == knownTypes)
    {
        rs::warn("load",
                 prefix +
                     "it registers no new type; a class whose name is already in use is ignored");
    }
    for (uint16_t i = knownTypes; i < TypeId::GetRegisteredN(); ++i)
    {
        if (const TypeId type = TypeId::GetRegistered(i);
            type.IsChildOf(Ipv4RoutingProtocol::GetTypeId()))
        {
            loaded.protocols.insert(type.GetName());
        }
    }
    return loaded;
}

} // namespace

void
LoadLibraries(const rs::Arguments& arguments)
{
    for (const auto& library : arguments.libraries())
    {
        GetLoadedLibraries().push_back(Load(library));
    }
}

void
CallInstallers(const NodeContainer& nodes, const rs::Options& options)
{
    const std::string protocol(options.protocol);
    const auto warn = [&protocol](const std::string& text) {
        rs::warn("load", "--load: " + text + " --protocol=" + protocol);
    };
    std::set<Installer> called;
    for (const auto& [path, installer, protocols] : GetLoadedLibraries())
    {
        if (!protocols.empty() && protocols.count(protocol) == 0)
        {
            warn(path + " has the protocol " + *protocols.begin() + ", but this run uses");
            // A later library that links to this one would show its function again.
            called.insert(installer);
        }
        else if (installer != nullptr && !options.is_outside_protocol)
        {
            warn("ManetInstall of " + path + " has no effect with");
        }
        else if (installer != nullptr && called.insert(installer).second)
        {
            installer(nodes, FIRST_ROUTING_STREAM);
        }
    }
}

} // namespace ns3::multipath::scenario
