// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-suite.h"

#include "../compat/multipath-diagnostics-private.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace ns3::multipath
{
namespace
{

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("manet-multipath")
    {
    }

    using TestSuite::AddTestCase;
};

std::size_t g_count = 0;

} // namespace

TestCases::TestCases(const std::vector<TestCase*>& cases)
{
    // Made on first use, as files are initialised in no fixed order.
    static Suite suite;
    const char* filter = std::getenv("MANET_TEST_FILTER");
    for (TestCase* testCase : cases)
    {
        if (filter && testCase->GetName().find(filter) == std::string::npos)
        {
            delete testCase;
            continue;
        }
        suite.AddTestCase(testCase);
        ++g_count;
    }
}

std::size_t
TestCases::GetCount()
{
    return g_count;
}

std::size_t
TakeWarnings(const std::string& words)
{
    const auto warnings = std::exchange(GetWarningsGiven(), {});
    return std::count_if(warnings.begin(), warnings.end(), [&](const std::string& warning) {
        return warning.find(words) != std::string::npos;
    });
}

} // namespace ns3::multipath
