// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_OVERRIDES_H
#define MANET_SCENARIO_OVERRIDES_H

#include <functional>
#include <set>
#include <string>

namespace ns3::multipath::scenario
{

/// The attribute defaults ("ns3::ArpCache::MaxRetries") and global values ("RngRun") that were
/// given.
class Overrides
{
  public:
    /// Throws InputError for an unknown name or a bad value.
    void Set(const std::string& word, const std::string& name, const std::string& value);

    /// A value can pass its own check and still be refused by the object that gets it. So if ns-3
    /// aborts during the work, or the module refuses, that is bad input.
    void Guard(const std::function<void()>& work) const;

    const std::set<std::string>& GetNames() const;

  private:
    std::set<std::string> m_names;
    std::string m_words; ///< As they were typed.
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_OVERRIDES_H
