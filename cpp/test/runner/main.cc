// SPDX-License-Identifier: GPL-2.0-only
// Runs the suite where there is no ns-3 source tree, and so no test.py.

#include "../multipath-test-suite.h"

#include <iostream>
#include <string>

int
main(int argc, char* argv[])
{
    const std::size_t count = ns3::multipath::TestCases::GetCount();
    if (count == 0)
    {
        std::cerr << "No test case matches the filter.\n";
        return 1;
    }
    std::string suite = "--suite=manet-multipath";
    std::string verbose = "--verbose";
    std::vector<char*> arguments(argv, argv + argc);
    arguments.insert(arguments.end(), {suite.data(), verbose.data(), nullptr});
    const int status = ns3::TestRunner::Run(argc + 2, arguments.data());
    if (status == 0)
    {
        std::cout << count << " passed, 0 failed\n";
    }
    return status;
}
