// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ARGUMENTS_H
#define MANET_SCENARIO_ARGUMENTS_H

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

/// The command line, each value checked by itself. ns-3's CommandLine would read "5x" as 5.
class Arguments
{
  public:
    /// Also sets ns-3's attributes and global values, and answers --PrintHelp and its kin.
    explicit Arguments(const std::vector<std::string>& words);

    bool IsGiven(const std::string& name) const;

    /// Whether the flag differs from its default. SEM passes every flag, changed or not.
    bool IsChanged(const std::string& name) const;

    const std::string& GetText(const std::string& name) const;
    double GetNumber(const std::string& name) const;
    std::optional<double> FindNumber(const std::string& name) const;
    bool GetSwitch(const std::string& name) const;

    /// "--name=value", for a message.
    std::string Cite(const std::string& name) const;

    /// The ns-3 attributes and global values that were set, as they were typed.
    const std::vector<std::string>& GetOverrides() const;

  private:
    std::map<std::string, std::string> m_given;
    std::vector<std::string> m_overrides;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ARGUMENTS_H
