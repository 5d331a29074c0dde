// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_TEST_SUITE_H
#define MULTIPATH_TEST_SUITE_H

#include "ns3/test.h"

#include <functional>
#include <vector>

namespace ns3::multipath
{

/**
 * Adds a file's cases to the suite "manet-multipath", which then owns them:
 *
 *     const TestCases g_cases({new FirstTest, new SecondTest});
 *
 * If the environment sets MANET_TEST_FILTER, only cases whose name contains it are added.
 */
class TestCases
{
  public:
    explicit TestCases(const std::vector<TestCase*>& cases);

    /// @return how many cases the suite holds
    static std::size_t GetCount();
};

/// ns-3.35 cannot schedule a lambda itself.
inline void
Call(std::function<void()> function)
{
    function();
}

/// @return how many warnings hold these words, of all since the last call; then forgets them
std::size_t TakeWarnings(const std::string& words = "");

} // namespace ns3::multipath

#endif // MULTIPATH_TEST_SUITE_H
