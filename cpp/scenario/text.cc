// SPDX-License-Identifier: GPL-2.0-only

#include "text.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace ns3::multipath::scenario
{

namespace
{

size_t
EditDistance(const std::string& from, const std::string& to)
{
    std::vector<size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from)
    {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i < row.size(); ++i)
        {
            const size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::optional<double>
ParseNumber(const std::string& text)
{
    // strtod alone would also take "nan", "inf" and hexadecimal.
    if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos)
    {
        return std::nullopt;
    }
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (*end != '\0' || !std::isfinite(value))
    {
        return std::nullopt;
    }
    return value;
}

std::optional<double>
ParseWholeNumber(const std::string& text)
{
    const auto value = ParseNumber(text);
    return value && *value == std::floor(*value) ? value : std::nullopt;
}

std::string
FormatNumber(double value)
{
    std::ostringstream text;
    for (const int digits : {15, 16, 17})
    {
        text.str("");
        text << std::setprecision(digits) << value;
        if (ParseNumber(text.str()) == value)
        {
            break;
        }
    }
    return text.str();
}

std::string
Trim(const std::string& text)
{
    const char* blanks = " \t\r\n";
    const size_t first = text.find_first_not_of(blanks);
    if (first == std::string::npos)
    {
        return "";
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string
Lowercase(std::string text)
{
    for (char& letter : text)
    {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    return text;
}

std::vector<std::string>
Split(const std::string& text, char separator)
{
    std::vector<std::string> pieces;
    for (size_t start = 0; start <= text.size();)
    {
        const size_t end = std::min(text.find(separator, start), text.size());
        pieces.push_back(Trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return pieces;
}

std::string
Join(const std::vector<std::string>& pieces)
{
    std::string text;
    for (const auto& piece : pieces)
    {
        text += (text.empty() ? "" : ", ") + piece;
    }
    return text;
}

std::string
Excerpt(const std::string& text)
{
    size_t length = 100;
    if (text.size() <= length)
    {
        return text;
    }
    // Do not cut a UTF-8 character in two.
    while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    {
        --length;
    }
    return text.substr(0, length) + "...";
}

std::string
OneLine(const std::string& text)
{
    std::ostringstream line;
    for (const char letter : text)
    {
        if (std::iscntrl(static_cast<unsigned char>(letter)) != 0)
        {
            line << "\\x" << std::hex << std::setw(2) << std::setfill('0') << int{letter};
        }
        else
        {
            line << letter;
        }
    }
    return line.str();
}

std::string
Suggestion(const std::string& typed,
           const std::vector<std::string>& names,
           const std::string& prefix)
{
    const std::string sought = Lowercase(Excerpt(typed));
    std::string suggestion;
    size_t nearest = std::min<size_t>(sought.size() / 3 + 2, 5);
    for (const auto& name : names)
    {
        const size_t distance = EditDistance(sought, Lowercase(name));
        if (distance < nearest)
        {
            nearest = distance;
            suggestion = name;
        }
    }
    return suggestion.empty() ? "" : "; did you mean " + prefix + suggestion + "?";
}

} // namespace ns3::multipath::scenario
