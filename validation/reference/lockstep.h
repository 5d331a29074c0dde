// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_LOCKSTEP_H
#define REFERENCE_LOCKSTEP_H

#include "node.h"
#include "trace.h"

#include <random>

namespace reference
{

/// The first disagreement between model and core.
struct Difference : std::runtime_error
{
    Difference(const std::string& report, std::string events)
        : std::runtime_error(report),
          events(std::move(events))
    {
    }

    std::string events; ///< a file that repeats it
};

/// One node twice: as the core's router, and as the model.
class Lockstep
{
  public:
    Lockstep(const Setup& setup, unsigned index, Tally& tally);

    /// Gives both the event and the same draw. Returns their actions, or throws Difference.
    std::vector<Output> Step(const Input& input);
    /// The core's, which is never after the model's.
    Time GetDeadline() const;
    bool Overhears() const;

  private:
    std::vector<Output> TakeCoreActions();
    [[noreturn]] void Fail(const std::string& what,
                           const std::vector<Output>& ofModel,
                           const std::vector<Output>& ofCore) const;

    const Setup m_setup;
    const unsigned m_index;
    Tally& m_tally;
    rust::Box<manet::Router> m_core;
    Node m_model;
    std::mt19937_64 m_draws;
    std::deque<Input> m_history;
    /// The paths that the core's PathAdded and PathRemoved actions leave, by route and next hop.
    std::map<std::pair<Key, Address>, int> m_announced;
};

} // namespace reference

#endif // REFERENCE_LOCKSTEP_H
