// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_CACHED_MOBILITY_PRIVATE_H
#define MULTIPATH_CACHED_MOBILITY_PRIVATE_H

#include "../compat/multipath-mobility-compat-private.h"

#include "ns3/node.h"

namespace ns3::multipath
{

/// Marks a mobility model that moves in straight lines, and fires CourseChange at every turn.
class StraightLineMobility
{
};

/// Movement in a straight line.
struct Course
{
    Vector origin;
    Vector velocity;
    int64_t start{0}; ///< in time steps
    double secondsPerStep{0};

    Vector GetPosition(int64_t time) const
    {
        const double seconds = (time - start) * secondsPerStep;
        return {origin.x + velocity.x * seconds,
                origin.y + velocity.y * seconds,
                origin.z + velocity.z * seconds};
    }
};

/**
 * A PHY's view of its node's mobility model, which it asks only when the course changes.
 *
 * ns-3's models add up a step for each query, so their rounding errors depend on how often they
 * are asked. Both channels use this view, and therefore see the same positions to the last bit.
 * A model that is not known to announce every change of course is asked each time instead.
 */
class CachedMobility : public CopyableMobility<CachedMobility>
{
  public:
    static TypeId GetTypeId();

    /// The node's mobility model may be installed later, until the simulation runs.
    static Ptr<CachedMobility> Follow(Ptr<Node> node);

    ~CachedMobility() override;

    /// @return the present course, or null if the model has to be asked
    const Course* GetCourse();

    /// Sets whom to tell of each new course.
    void SetCourseCallback(Callback<void> callback);

  private:
    Vector DoGetPosition() const override;
    void DoSetPosition(const Vector& position) override;
    Vector DoGetVelocity() const override;

    /// Looks the node's model up, if that is still to do.
    void Bind();
    const MobilityModel& GetModel() const;
    void ReadCourse(Ptr<const MobilityModel> model);

    Ptr<Node> m_node; ///< until bound
    Ptr<MobilityModel> m_model;
    bool m_cached{false};
    Course m_course;
    Callback<void> m_courseCallback;
};

} // namespace ns3::multipath

#endif // MULTIPATH_CACHED_MOBILITY_PRIVATE_H
