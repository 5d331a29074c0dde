// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-suite.h"

#include <cstdlib>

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

} // namespace ns3::multipath
