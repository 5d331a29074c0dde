// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_SOURCE_MARKS_PRIVATE_H
#define MULTIPATH_SOURCE_MARKS_PRIVATE_H

#include "ns3/double.h"
#include "ns3/multipath-compat.h"

#include <cmath>
#include <initializer_list>

namespace ns3::multipath
{

/**
 * The joules at which one of ns-3's sources calls itself depleted, and recharged.
 * A program may change a source's initial energy and thresholds at any time, so none is kept.
 */
class SourceMarks
{
  public:
    /// The source must outlive this.
    explicit SourceMarks(const EnergySource& source)
        : m_source(&source),
          m_low(Find({"BasicEnergyLowBatteryThreshold",
                      "LiIonEnergyLowBatteryThreshold",
                      "RvBatteryModelLowBatteryThreshold"})),
          m_high(Find({"BasicEnergyHighBatteryThreshold"}))
    {
    }

    /// @return 0 if the source has no such mark
    double GetLowJ() const
    {
        return m_low ? ReadJ(*m_low) : 0;
    }

    /// @return infinity if the source has no such mark
    double GetHighJ() const
    {
        return m_high ? ReadJ(*m_high) : INFINITY;
    }

  private:
    /// A look-up by name would be too slow to do at every frame.
    Ptr<const AttributeAccessor> Find(std::initializer_list<const char*> names) const
    {
        TypeId::AttributeInformation found;
        for (const char* name : names)
        {
            if (m_source->GetInstanceTypeId().LookupAttributeByName(name, &found))
            {
                return found.accessor;
            }
        }
        return nullptr;
    }

    double ReadJ(const AttributeAccessor& threshold) const
    {
        DoubleValue share(0);
        threshold.Get(m_source, share);
        return share.Get() * m_source->GetInitialEnergy();
    }

    const EnergySource* m_source;
    Ptr<const AttributeAccessor> m_low;
    Ptr<const AttributeAccessor> m_high;
};

} // namespace ns3::multipath

#endif // MULTIPATH_SOURCE_MARKS_PRIVATE_H
