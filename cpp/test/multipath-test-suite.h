// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_TEST_SUITE_H
#define MULTIPATH_TEST_SUITE_H

#include "ns3/test.h"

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

} // namespace ns3::multipath

#endif // MULTIPATH_TEST_SUITE_H
