// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_TRACK_PRIVATE_H
#define MULTIPATH_TRACK_PRIVATE_H

#include "../compat/multipath-mobility-compat-private.h"

#include <unordered_map>

namespace ns3::multipath
{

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
 * Follows a mobility model, which it asks only when the course changes.
 *
 * ns-3's models add up a step for each query, so their rounding errors depend on how often they
 * are asked. Both channels read tracks, and therefore see the same positions to the last bit.
 * A model that is not known to announce every change of course is asked each time instead.
 */
class Track
{
  public:
    explicit Track(Ptr<MobilityModel> model);
    Track(const Track&) = delete;
    Track& operator=(const Track&) = delete;
    ~Track();

    Vector GetPosition() const;

    /// @return the present course, or null if the model has to be asked
    const Course* GetCourse() const;

    /// Sets whom to tell of each new course.
    void SetCourseCallback(Callback<void> callback);

  private:
    void ReadCourse(Ptr<const MobilityModel> model);

    Ptr<MobilityModel> m_model;
    bool m_isStraight;
    Course m_course;
    Callback<void> m_courseCallback;
};

/// The tracks of one channel's nodes.
class Tracks : public SimpleRefCount<Tracks>
{
  public:
    void Add(Ptr<MobilityModel> model);

    /// @return null for a model that was never added
    Track* Find(const MobilityModel& model);

    Vector GetPosition(const MobilityModel& model);

  private:
    std::unordered_map<const MobilityModel*, Track> m_tracks;
};

} // namespace ns3::multipath

#endif // MULTIPATH_TRACK_PRIVATE_H
