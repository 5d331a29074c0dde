// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ATTRIBUTE_AUDIT_H
#define MANET_SCENARIO_ATTRIBUTE_AUDIT_H

#include "glue.h"

#include <map>
#include <set>

namespace ns3::multipath::scenario
{

/// By its full name, which must exist.
TypeId::AttributeInformation FindAttribute(const std::string& name);

/// Why an attribute does nothing in this run, although objects have it. Empty if it does something.
std::string ExplainIdle(const rs::Run& run, const std::string& name);

/**
 * Finds the attributes and global values that were set in vain: the run has no object of that
 * class, such as a protocol that is not running, or gives all of them another value.
 */
class AttributeAudit
{
  public:
    /// Comes before the network is built.
    explicit AttributeAudit(const std::set<std::string>& names);

    /// Comes after it, and gives the names that do have an effect.
    std::set<std::string> WarnOfUnused(const rs::Run& run) const;

  private:
    class Witness;

    std::map<std::string, std::string> m_globals;      ///< Their values as they were set.
    std::map<std::string, const Witness*> m_witnesses; ///< By attribute. Their classes own them.
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ATTRIBUTE_AUDIT_H
